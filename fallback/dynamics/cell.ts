/** Brings each atom into the cell. The reciprocal vector of an axis that is not periodic is 0. `shift` gains what a position loses. */
export function wrapIntoCell(
  position: Float64Array,
  axes: number,
  vectors: readonly number[],
  reciprocal: readonly number[],
  shift?: Float64Array,
): void {
  for (let first = 0; first < position.length; first += axes) {
    for (let axis = 0; axis < axes; axis++) {
      let fraction = 0;
      for (let k = 0; k < axes; k++) fraction += reciprocal[axis * axes + k] * position[first + k];
      for (let k = 0; k < axes; k++) {
        const moved = Math.floor(fraction) * vectors[axis * axes + k];
        position[first + k] -= moved;
        if (shift) shift[first + k] += moved;
      }
    }
  }
}
