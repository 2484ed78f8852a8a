// The eigenvectors along a path. Their phases, and the basis within a Kramers pair, follow those of the point before.
import type { ComplexArray } from '../../numerics/hermitian.js';
import type { Hermitian } from '../../numerics/matrix.js';
import { dot, sum, times } from '../../numerics/numbers.js';

/** A complex vector. */
export type State = Hermitian;

/** A smaller overlap with the point before says nothing about the phase. */
const LEAST_OVERLAP = 1e-3;

export function stateOf({ real, imaginary = new Float64Array(real.length) }: ComplexArray): State {
  return { real, imaginary };
}

export function weightOn({ real, imaginary }: State, k: number): number {
  return real[k] ** 2 + imaginary[k] ** 2;
}

/** Σ factor |u⟩⟨u|target⟩ */
function projected(target: State, terms: readonly [factor: number, u: State][]): State {
  const result = stateOf({ real: new Float64Array(target.real.length) });
  for (const [factor, { real, imaginary }] of terms) {
    const a = factor * (dot(real, target.real) + dot(imaginary, target.imaginary));
    const b = factor * (dot(real, target.imaginary) - dot(imaginary, target.real));
    for (let k = 0; k < real.length; k++) {
      result.real[k] += a * real[k] - b * imaginary[k];
      result.imaginary[k] += a * imaginary[k] + b * real[k];
    }
  }
  return result;
}

/**
 * The basis of a level that is nearest to `previous`. Without an overlap to go by, each vector has its largest
 * component real and positive.
 */
export function alignedLevel(level: readonly State[], previous: readonly State[]): State[] {
  const size = level[0].real.length;
  // The projector on what is left of the level.
  const terms = level.map((state): [number, State] => [1, state]);
  const lengthOf = ({ real, imaginary }: State): number =>
    Math.sqrt(dot(real, real) + dot(imaginary, imaginary));
  return level.map((_, n) => {
    let state = previous[n] && projected(previous[n], terms);
    if (!state || !(lengthOf(state) > LEAST_OVERLAP)) {
      const weights = times(size, (k) => sum(terms.map(([factor, u]) => factor * weightOn(u, k))));
      const largest = weights.indexOf(Math.max(...weights));
      state = projected(
        stateOf({ real: Float64Array.from(weights, (_, k) => Number(k === largest)) }),
        terms,
      );
    }
    const length = lengthOf(state);
    const unit = {
      real: state.real.map((x) => x / length),
      imaginary: state.imaginary.map((x) => x / length),
    };
    terms.push([-1, unit]);
    return unit;
  });
}
