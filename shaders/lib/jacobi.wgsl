// The eigenvectors of a symmetric matrix, by Jacobi rotations of at most π/4.
// Pairs meet as in a round-robin tournament (Brent and Luk, SIAM J. Sci. Stat. Comput. 6, 69, 1985): a stage rotates
// the pairs at fixed places, then moves the states one place round a ring. So all indices are constants.
import constants::STATES;
import package::lib::levels::Levels;
import package::lib::math::{Turn, is_moderate, turned};
import package::lib::matrix::{Matrix, identity};

const JACOBI_SWEEPS = 12u;
const PAIRS = STATES / 2u;
const LAST_STATE = STATES - 1u;
// The ring has an odd number of places. With an even number of states, the last one stays outside it.
const RING = LAST_STATE | 1u;

struct Eigensystem {
  values: Levels,
  // As rows.
  vectors: Matrix,
  converged: bool,
}

// Where element (i, j) of a symmetric matrix is kept.
fn upper(i: u32, j: u32) -> u32 {
  return min(i, j) * STATES + max(i, j);
}

// Elements below `noise` times their diagonal are left alone: rotating by rounding errors would cause hops.
fn is_significant(element: f32, diagonal: vec2f, noise: f32) -> bool {
  return abs(element) > max(noise * (abs(diagonal.x) + abs(diagonal.y)), 1e-30);
}

// The smaller root for the tangent of the angle that removes `element`.
fn jacobi_tangent(element: f32, diagonal: vec2f) -> f32 {
  let half_gap = 0.5 * (diagonal.y - diagonal.x);
  // Scaling keeps the squares in range.
  let scaled = vec2f(element, abs(half_gap)) / max(max(abs(element), abs(half_gap)), 1e-30);
  let root = scaled.x / (scaled.y + length(scaled));
  return select(root, -root, half_gap < 0.0);
}

fn jacobi(symmetric: Matrix, noise: f32) -> Eigensystem {
  var a = symmetric;
  var vectors = identity();
  var converged = false;
  for (var sweep = 0u; sweep < JACOBI_SWEEPS; sweep++) {
    for (var stage = 0u; stage < RING; stage++) {
      for (var pair = 0u; pair < PAIRS; pair++) {
        let p = pair + STATES % 2u;
        let q = RING - p;
        let element = a[upper(p, q)];
        let diagonal = vec2f(a[upper(p, p)], a[upper(q, q)]);
        let t = select(0.0, jacobi_tangent(element, diagonal), is_significant(element, diagonal, noise));
        let secant = sqrt(1.0 + t * t);
        let turn = Turn(1.0, t / (1.0 + secant), t / secant);
        for (var k = 0u; k < STATES; k++) {
          let components = turned(vec2f(vectors[p * STATES + k], vectors[q * STATES + k]), turn);
          vectors[p * STATES + k] = components.x;
          vectors[q * STATES + k] = components.y;
          if (k != p && k != q) {
            let elements = turned(vec2f(a[upper(k, p)], a[upper(k, q)]), turn);
            a[upper(k, p)] = elements.x;
            a[upper(k, q)] = elements.y;
          }
        }
        a[upper(p, p)] = diagonal.x - t * element;
        a[upper(q, q)] = diagonal.y + t * element;
        a[upper(p, q)] = 0.0;
      }
      let old_a = a;
      let old_vectors = vectors;
      for (var i = 0u; i < STATES; i++) {
        let source = select(i, (i + 1u) % RING, i < RING);
        for (var j = 0u; j < STATES; j++) {
          vectors[i * STATES + j] = old_vectors[source * STATES + j];
        }
        for (var j = i; j < STATES; j++) {
          a[i * STATES + j] = old_a[upper(source, select(j, (j + 1u) % RING, j < RING))];
        }
      }
    }
    converged = true;
    for (var p = 0u; p < STATES; p++) {
      for (var q = p + 1u; q < STATES; q++) {
        converged &= !is_significant(a[upper(p, q)], vec2f(a[upper(p, p)], a[upper(q, q)]), noise);
      }
    }
    if (converged) {
      break;
    }
  }
  var values = Levels();
  for (var i = 0u; i < STATES; i++) {
    values[i] = a[upper(i, i)];
    converged &= is_moderate(values[i]);
  }
  return Eigensystem(values, vectors, converged);
}
