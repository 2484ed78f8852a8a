// The symmetry functions of one atom. The factors ¼ and 0.95 are TorchANI's, and trained weights need them.
import { descriptorLength, pairIndex, termCounts, type Member } from '../../src/engines/ani/model.js';
import { dot } from '../../src/numerics/numbers.js';

const COSINE_SCALE = 0.95;

interface Neighbour {
  atom: number;
  distance: number;
  /** The unit vector towards it. */
  direction: number[];
  /** The cutoff function f_c, and its derivative. */
  fc: number;
  fcSlope: number;
}

/** A term, and its derivatives by the two distances and by the cosine of the angle. A radial term has only the first. */
type Visit = (index: number, value: number, byJ: number, byK: number, byCosine: number) => void;

function neighbours(position: readonly number[], centre: number, cutoff: number): Neighbour[] {
  const found: Neighbour[] = [];
  for (let atom = 0; 3 * atom < position.length; atom++) {
    const vector = [0, 1, 2].map((axis) => position[3 * atom + axis] - position[3 * centre + axis]);
    const distance = Math.hypot(...vector);
    if (atom === centre || distance > cutoff) continue;
    const phase = (Math.PI * distance) / cutoff;
    found.push({
      atom,
      distance,
      direction: vector.map((component) => component / distance),
      fc: 0.5 * Math.cos(phase) + 0.5,
      fcSlope: (-0.5 * Math.PI * Math.sin(phase)) / cutoff,
    });
  }
  return found;
}

/** What one atom sees. */
export class Environment {
  private readonly bonds: Neighbour[];
  private readonly angles: [Neighbour, Neighbour][];

  constructor(
    private readonly member: Member,
    position: readonly number[],
    private readonly centre: number,
  ) {
    this.bonds = neighbours(position, centre, member.symmetry.Rcr);
    const near = neighbours(position, centre, member.symmetry.Rca);
    this.angles = near.flatMap((j, n) => near.slice(n + 1).map((k): [Neighbour, Neighbour] => [j, k]));
  }

  /** With room for the state, if the networks take it. */
  descriptor(): Float64Array {
    const { symmetry, species, takesState } = this.member;
    const terms = new Float64Array(descriptorLength(symmetry, species.length) + Number(takesState));
    const add: Visit = (index, value) => (terms[index] += value);
    for (const j of this.bonds) this.radial(j, add);
    for (const [j, k] of this.angles) this.angular(j, k, add);
    return terms;
  }

  /** Adds dE/dx to `gradient`, given the derivative of E by each term. */
  addGradient(byTerm: Float64Array, gradient: Float64Array): void {
    const sums = new Float64Array(3);
    const add: Visit = (index, _, byJ, byK, byCosine) => {
      sums[0] += byTerm[index] * byJ;
      sums[1] += byTerm[index] * byK;
      sums[2] += byTerm[index] * byCosine;
    };
    const addPairGradient = (j: Neighbour, k: Neighbour, byDistance: number): void => {
      const cosine = dot(j.direction, k.direction);
      for (let axis = 0; axis < 3; axis++) {
        const turn = (k.direction[axis] - cosine * j.direction[axis]) / j.distance;
        const component = byDistance * j.direction[axis] + sums[2] * turn;
        gradient[3 * j.atom + axis] += component;
        gradient[3 * this.centre + axis] -= component;
      }
    };
    for (const j of this.bonds) {
      sums.fill(0);
      this.radial(j, add);
      addPairGradient(j, j, sums[0]);
    }
    for (const [j, k] of this.angles) {
      sums.fill(0);
      this.angular(j, k, add);
      addPairGradient(j, k, sums[0]);
      addPairGradient(k, j, sums[1]);
    }
  }

  private radial({ atom, distance, fc, fcSlope }: Neighbour, visit: Visit): void {
    const { symmetry, kinds } = this.member;
    let index = kinds[atom] * termCounts(symmetry)[0];
    for (const eta of symmetry.EtaR) {
      for (const shift of symmetry.ShfR) {
        const gaussian = 0.25 * Math.exp(-eta * (distance - shift) ** 2);
        visit(index++, gaussian * fc, gaussian * (fcSlope - 2 * eta * (distance - shift) * fc), 0, 0);
      }
    }
  }

  private angular(j: Neighbour, k: Neighbour, visit: Visit): void {
    const { symmetry, kinds, species } = this.member;
    const [radial, angular] = termCounts(symmetry);
    const [s, t] = [kinds[j.atom], kinds[k.atom]];
    let index = species.length * radial + pairIndex(Math.min(s, t), Math.max(s, t), species.length) * angular;
    const theta = Math.acos(COSINE_SCALE * dot(j.direction, k.direction));
    const thetaSlope = -COSINE_SCALE / Math.sin(theta);
    const mean = (j.distance + k.distance) / 2;
    const fc = j.fc * k.fc;
    for (const eta of symmetry.EtaA) {
      for (const zeta of symmetry.Zeta) {
        const lobes = symmetry.ShfZ.map((shift) => {
          const base = (1 + Math.cos(theta - shift)) / 2;
          const power = base ** (zeta - 1);
          return { value: 2 * power * base, slope: -zeta * power * Math.sin(theta - shift) * thetaSlope };
        });
        for (const shift of symmetry.ShfA) {
          const gaussian = Math.exp(-eta * (mean - shift) ** 2);
          const byEither = -eta * (mean - shift) * fc;
          const byJ = gaussian * (byEither + j.fcSlope * k.fc);
          const byK = gaussian * (byEither + j.fc * k.fcSlope);
          for (const { value, slope } of lobes)
            visit(index++, value * gaussian * fc, value * byJ, value * byK, slope * gaussian * fc);
        }
      }
    }
  }
}
