// The adiabatic states of any number of states, by cyclic Jacobi rotations. `row.basis` holds them as columns.
// Started from the last step's states, the rotations are small, so every state keeps its sign, and keeps its
// character through a crossing narrower than a step.

const JACOBI_SWEEPS = 12u;

struct Eigensystem {
  values: Levels,
  vectors: Matrix,
  converged: bool,
}

// aᵀ b
fn transposed_times(a: Matrix, b: Matrix) -> Matrix {
  var product = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      var sum = 0.0;
      for (var k = 0u; k < STATES; k++) {
        sum += a[k * STATES + i] * b[k * STATES + j];
      }
      product[i * STATES + j] = sum;
    }
  }
  return product;
}

fn transposed(a: Matrix) -> Matrix {
  var result = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      result[i * STATES + j] = a[j * STATES + i];
    }
  }
  return result;
}

// uᵀ a u for a symmetric a.
fn transformed(a: Matrix, u: Matrix) -> Matrix {
  return transposed_times(u, transposed_times(a, u));
}

// Where element (i, j) of a symmetric matrix is kept.
fn upper(i: u32, j: u32) -> u32 {
  return min(i, j) * STATES + max(i, j);
}

// Elements below `noise` times their diagonal are left alone: rotating by rounding errors would cause hops.
fn is_significant(element: f32, diagonal: vec2f, noise: f32) -> bool {
  return abs(element) > max(noise * (abs(diagonal.x) + abs(diagonal.y)), 1e-30);
}

fn jacobi(symmetric: Matrix, noise: f32) -> Eigensystem {
  var a = symmetric;
  var vectors = Matrix();
  for (var i = 0u; i < STATES; i++) {
    vectors[i * STATES + i] = 1.0;
  }
  var converged = false;
  for (var sweep = 0u; sweep < JACOBI_SWEEPS; sweep++) {
    for (var p = 0u; p < STATES; p++) {
      for (var q = p + 1u; q < STATES; q++) {
        let element = a[upper(p, q)];
        let diagonal = vec2f(a[upper(p, p)], a[upper(q, q)]);
        let rotates = is_significant(element, diagonal, noise);
        let half_gap = 0.5 * (diagonal.y - diagonal.x);
        // The smaller root for tan θ. Scaling keeps the squares in range.
        let scaled = vec2f(element, abs(half_gap)) / max(max(abs(element), abs(half_gap)), 1e-30);
        let root = scaled.x / (scaled.y + length(scaled));
        let t = select(0.0, select(root, -root, half_gap < 0.0), rotates);
        let secant = sqrt(1.0 + t * t);
        let turn = Turn(1.0, t / (1.0 + secant), t / secant);
        for (var k = 0u; k < STATES; k++) {
          let column = turned(vec2f(vectors[k * STATES + p], vectors[k * STATES + q]), turn);
          vectors[k * STATES + p] = column.x;
          vectors[k * STATES + q] = column.y;
          if (k != p && k != q) {
            let pair = turned(vec2f(a[upper(k, p)], a[upper(k, q)]), turn);
            a[upper(k, p)] = pair.x;
            a[upper(k, q)] = pair.y;
          }
        }
        a[upper(p, p)] = diagonal.x - t * element;
        a[upper(q, q)] = diagonal.y + t * element;
        a[upper(p, q)] = 0.0;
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

// Gram-Schmidt on the columns, so that rounding errors do not pile up over the steps.
fn orthonormalised(columns: Matrix) -> Matrix {
  var u = columns;
  for (var j = 0u; j < STATES; j++) {
    for (var i = 0u; i < j + 1u; i++) {
      var overlap = 0.0;
      for (var k = 0u; k < STATES; k++) {
        overlap += u[k * STATES + i] * u[k * STATES + j];
      }
      // For i = j, a step of Newton's iteration for the inverse length.
      let excess = select(overlap, 0.5 * (overlap - 1.0), i == j);
      for (var k = 0u; k < STATES; k++) {
        u[k * STATES + j] -= excess * u[k * STATES + i];
      }
    }
  }
  return u;
}

fn start_basis(v: Matrix) -> bool {
  let eigen = jacobi(v, 1e-20);
  row.energy = eigen.values;
  row.basis = orthonormalised(eigen.vectors);
  return eigen.converged;
}

fn follow_basis(v: Matrix) -> BasisChange {
  let eigen = jacobi(transformed(v, row.basis), 0x1p-24f);
  row.energy = eigen.values;
  row.basis = orthonormalised(transposed_times(transposed(row.basis), eigen.vectors));
  var mixing = transposed(eigen.vectors);
  for (var i = 0u; i < STATES; i++) {
    // T_ii − 1, from the rest of its row while the subtraction would cancel.
    var leaked = 0.0;
    for (var j = 0u; j < STATES; j++) {
      leaked += select(mixing[i * STATES + j] * mixing[i * STATES + j], 0.0, i == j);
    }
    let kept = mixing[i * STATES + i];
    mixing[i * STATES + i] = select(kept - 1.0, -leaked / (1.0 + abs(kept)), kept > 0.5);
  }
  return BasisChange(mixing, eigen.converged);
}

// U ρ Uᵀ for a symmetric ρ.
fn to_diabatic(rho: Matrix) -> Matrix {
  return transformed(rho, transposed(row.basis));
}
