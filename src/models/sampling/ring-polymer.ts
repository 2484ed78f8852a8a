/** The normal modes of a ring polymer, one after another, scaled so that mode 0 is the centroid. */
export class RingPolymer {
  /** How far a unit of mode k moves bead b, at b · beads + k. */
  private readonly shapes: Float64Array;

  constructor(
    private readonly beads: number,
    private readonly coordinates: number,
  ) {
    this.shapes = Float64Array.from({ length: beads * beads }, (_, at) => {
      const k = at % beads;
      const angle = (2 * Math.PI * Math.floor(at / beads) * k) / beads;
      if (k === 0 || 2 * k === beads) return Math.cos(angle);
      return Math.SQRT2 * (2 * k < beads ? Math.cos(angle) : Math.sin(angle));
    });
  }

  /** Writes the position of one bead to `x`. */
  bead(modes: ArrayLike<number>, bead: number, x: Float64Array): void {
    const { beads, coordinates, shapes } = this;
    for (let c = 0; c < coordinates; c++) {
      let sum = 0;
      for (let k = 0; k < beads; k++) sum += shapes[bead * beads + k] * modes[k * coordinates + c];
      x[c] = sum;
    }
  }

  /** The transpose of `bead`: adds a multiple of a vector on one bead to `modes`. */
  addToModes(vector: Float64Array, bead: number, weight: number, modes: Float64Array): void {
    const { beads, coordinates, shapes } = this;
    for (let k = 0; k < beads; k++) {
      const share = weight * shapes[bead * beads + k];
      for (let c = 0; c < coordinates; c++) modes[k * coordinates + c] += share * vector[c];
    }
  }
}
