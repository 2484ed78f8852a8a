// Real matrices of STATES by STATES.
import constants::STATES;
import package::lib::levels::Levels;

// Row after row.
alias Matrix = array<f32, STATES * STATES>;

fn identity() -> Matrix {
  var result = Matrix();
  for (var i = 0u; i < STATES; i++) {
    result[i * STATES + i] = 1.0;
  }
  return result;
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

fn column(matrix: Matrix, state: u32) -> Levels {
  var result = Levels();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      result[i] = select(result[i], matrix[i * STATES + j], j == state);
    }
  }
  return result;
}

// |state⟩⟨state|
fn projector(state: u32) -> Matrix {
  var rho = Matrix();
  for (var i = 0u; i < STATES; i++) {
    rho[i * STATES + i] = f32(i == state);
  }
  return rho;
}

// (|u⟩⟨v| + |v⟩⟨u|) / 2
fn outer_product(u: Levels, v: Levels) -> Matrix {
  var rho = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = 0u; j < STATES; j++) {
      rho[i * STATES + j] = 0.5 * (u[i] * v[j] + v[i] * u[j]);
    }
  }
  return rho;
}

// a · first + b · second
fn combined(a: f32, first: Matrix, b: f32, second: Matrix) -> Matrix {
  var sum = Matrix();
  for (var at = 0u; at < STATES * STATES; at++) {
    sum[at] = a * first[at] + b * second[at];
  }
  return sum;
}

// Row by row: each pass takes the top row of a away, and puts that row of the product in at the bottom. The outer loop
// can therefore stay a loop, and the code grows as the square of the size and not as the cube.
fn product(a: Matrix, b: Matrix) -> Matrix {
  var rows = a;
  for (var done = 0u; done < STATES; done++) {
    var next = Levels();
    for (var j = 0u; j < STATES; j++) {
      for (var k = 0u; k < STATES; k++) {
        next[j] += rows[k] * b[k * STATES + j];
      }
    }
    for (var at = STATES; at < STATES * STATES; at++) {
      rows[at - STATES] = rows[at];
    }
    for (var j = 0u; j < STATES; j++) {
      rows[(STATES - 1u) * STATES + j] = next[j];
    }
  }
  return rows;
}

// One Newton-Schulz step, u (3 − uᵀu) / 2, which squares the error of a nearly orthogonal u.
fn orthonormalised(u: Matrix) -> Matrix {
  var correction = product(transposed(u), u);
  let one = identity();
  for (var at = 0u; at < STATES * STATES; at++) {
    correction[at] = 1.5 * one[at] - 0.5 * correction[at];
  }
  return product(u, correction);
}
