// The graph's operation `eigenvector`, in each language.
import { eigensystem } from '../numerics/linear-algebra.js';

const SWEEPS = 12;

export function eigenvector(...[state, ...elements]: number[]): number[] {
  return eigensystem(elements).vectors[state];
}

/**
 * WGSL for eigenvector number `state`, by rising eigenvalue, from cyclic Jacobi rotations. It depends on the size of
 * the matrix, which need not be the number of states that the kernel has.
 */
export function eigenvectorWgsl(size: number): string {
  const [n, matrix] = [`${size}u`, `array<f32, ${size * size}>`];
  const at = (i: string, j: string): string => `a[min(${i}, ${j}) * ${n} + max(${i}, ${j})]`;
  return `
fn eigenvector_${size}(state: f32, symmetric: ${matrix}) -> array<f32, ${size}> {
  var a = symmetric;
  var v: ${matrix};
  for (var i = 0u; i < ${n}; i++) {
    v[i * ${n} + i] = 1.0;
  }
  for (var sweep = 0u; sweep < ${SWEEPS}u; sweep++) {
    var largest = 0.0;
    for (var p = 0u; p < ${n}; p++) {
      for (var q = p + 1u; q < ${n}; q++) {
        let element = ${at('p', 'q')};
        let half_gap = 0.5 * (${at('q', 'q')} - ${at('p', 'p')});
        // Scaling keeps the squares in range.
        let scaled = vec2f(element, abs(half_gap)) / max(max(abs(element), abs(half_gap)), 1e-30);
        let t = select(scaled.x, -scaled.x, half_gap < 0.0) / max(scaled.y + length(scaled), 1.0);
        let c = 1.0 / sqrt(1.0 + t * t);
        let turn = mat2x2f(c, t * c, -t * c, c);
        largest = max(largest, abs(t));
        let diagonal = vec2f(${at('p', 'p')}, ${at('q', 'q')}) + vec2f(-t, t) * element;
        for (var k = 0u; k < ${n}; k++) {
          let elements = turn * vec2f(${at('k', 'p')}, ${at('k', 'q')});
          ${at('k', 'p')} = elements.x;
          ${at('k', 'q')} = elements.y;
          let components = turn * vec2f(v[p * ${n} + k], v[q * ${n} + k]);
          v[p * ${n} + k] = components.x;
          v[q * ${n} + k] = components.y;
        }
        ${at('p', 'p')} = diagonal.x;
        ${at('q', 'q')} = diagonal.y;
        ${at('p', 'q')} = 0.0;
      }
    }
    // What a sweep leaves is of the order of the square of its angles.
    if (largest < 1e-4) {
      break;
    }
  }
  var chosen: array<f32, ${size}>;
  var norm = 0.0;
  for (var i = 0u; i < ${n}; i++) {
    var below = 0.0;
    for (var j = 0u; j < ${n}; j++) {
      below += f32((${at('j', 'j')} < ${at('i', 'i')}) | ((${at('j', 'j')} == ${at('i', 'i')}) & (j < i)));
    }
    for (var k = 0u; k < ${n}; k++) {
      chosen[k] = select(chosen[k], v[i * ${n} + k], below == state);
    }
  }
  for (var k = 0u; k < ${n}; k++) {
    norm += chosen[k] * chosen[k];
  }
  for (var k = 0u; k < ${n}; k++) {
    chosen[k] /= sqrt(norm);
  }
  return chosen;
}`;
}
