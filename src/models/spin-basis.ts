// For an even count of electrons, time reversal makes the Hamiltonian real in a fixed basis of each multiplet.
// Programs differ in the phases of their spin components, so the basis is found by trial.
import { identity, sizeOf, type Hermitian } from '../numerics/matrix.js';
import { largestMagnitude, sum, times, zeros } from '../numerics/numbers.js';
import type { SpinBlock } from './spin.js';

type Basis = SpinBlock['basis'];

/** A matrix over all spin components, and the imaginary remainder that counts as 0. */
export interface Coupling {
  matrix: Hermitian;
  rounding: number;
}

/** Above this spin, only the usual signs are tried. */
const HIGHEST_SEARCHED = 3;

export function identityBasis(components: number): Basis {
  return { real: [...identity(components)], imaginary: zeros(components ** 2) };
}

/**
 * The vectors that time reversal leaves alone, if it takes |M⟩ to signs[|M|] |−M⟩. For a triplet with the signs
 * (−, +), they are (T₋ + T₊)/√2, i T₀ and i (T₋ − T₊)/√2.
 */
function invariantBasis(signs: readonly number[]): Basis {
  const [spin, size] = [signs.length - 1, 2 * signs.length - 1];
  const [real, imaginary] = [zeros(size * size), zeros(size * size)];
  signs.forEach((sign, m) => {
    const [down, up] = [spin - m, spin + m];
    const [even, odd] = sign > 0 ? [real, imaginary] : [imaginary, real];
    even[down * size + down] = even[up * size + down] = m === 0 ? 1 : Math.SQRT1_2;
    if (m > 0) [odd[down * size + up], odd[up * size + up]] = [Math.SQRT1_2, -Math.SQRT1_2];
  });
  return { real, imaginary };
}

/** The likeliest first. */
function candidates(components: number): Basis[] {
  const same = identityBasis(components);
  const timesI = { real: same.imaginary, imaginary: same.real };
  if (components === 1 || components % 2 === 0) return [same, timesI];
  const spin = (components - 1) / 2;
  const usual = [times(spin + 1, (m) => (-1) ** (spin - m)), times(spin + 1, () => 1)];
  const all = times(spin > HIGHEST_SEARCHED ? 0 : 2 ** (spin + 1), (bits) =>
    times(spin + 1, (m) => ((bits >> m) & 1 ? -1 : 1)),
  );
  const signs = [...usual, ...usual.map((pattern) => pattern.map((sign) => -sign)), ...all];
  return [
    same,
    ...new Map(signs.map((pattern) => [pattern.join(), invariantBasis(pattern)])).values(),
    timesI,
  ];
}

/** For each state of the new basis, its components in the old one. */
export function basisColumns(
  blocks: readonly SpinBlock[],
): { row: number; real: number; imaginary: number }[][] {
  return blocks.flatMap(({ count, components, basis }, b) => {
    const first = sum(blocks.slice(0, b).map((block) => block.count * block.components));
    return times(count * components, (state) =>
      times(components, (m) => {
        const at = m * components + Math.floor(state / count);
        return {
          row: first + m * count + (state % count),
          real: basis.real[at],
          imaginary: basis.imaginary[at],
        };
      }).filter(({ real, imaginary }) => real !== 0 || imaginary !== 0),
    );
  });
}

/** B† M B, from the Ms components to the blocks' bases. States after those of `blocks` are left out. */
export function inSpinBasis(matrix: Hermitian, blocks: readonly SpinBlock[]): Hermitian {
  const columns = basisColumns(blocks);
  const [n, size] = [sizeOf(matrix.real), columns.length];
  const [real, imaginary] = times(2, () => new Float64Array(size * size));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      for (const left of columns[i]) {
        for (const right of columns[j]) {
          const a = matrix.real[left.row * n + right.row];
          const b = matrix.imaginary[left.row * n + right.row];
          const cos = left.real * right.real + left.imaginary * right.imaginary;
          const sin = left.real * right.imaginary - left.imaginary * right.real;
          real[i * size + j] += a * cos - b * sin;
          imaginary[i * size + j] += a * sin + b * cos;
        }
      }
    }
  }
  return { real, imaginary };
}

/** B M B†, the inverse of `inSpinBasis`. */
export function inMsBasis(matrix: Hermitian, blocks: readonly SpinBlock[]): Hermitian {
  const inverse = blocks.map((block) => {
    const { components: n, basis } = block;
    const mirror = (at: number): number => (at % n) * n + Math.floor(at / n);
    const real = basis.real.map((_, at) => basis.real[mirror(at)]);
    return { ...block, basis: { real, imaginary: real.map((_, at) => -basis.imaginary[mirror(at)]) } };
  });
  return inSpinBasis(matrix, inverse);
}

/** The blocks with bases in which all the couplings are real, if there are any. Each coupling is made when needed. */
export function withRealBases(
  blocks: readonly SpinBlock[],
  couplings: readonly (() => Coupling)[],
  chosen: readonly SpinBlock[] = [],
): SpinBlock[] | undefined {
  if (chosen.length === blocks.length) return [...chosen];
  const next = blocks[chosen.length];
  for (const basis of candidates(next.components)) {
    const trial = [...chosen, { ...next, basis }];
    const isReal = couplings.every((coupling) => {
      const { matrix, rounding } = coupling();
      return largestMagnitude(inSpinBasis(matrix, trial).imaginary) <= rounding;
    });
    const found = isReal && withRealBases(blocks, couplings, trial);
    if (found) return found;
  }
  return undefined;
}
