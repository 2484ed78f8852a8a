// Products of STATES × STATES matrices. The outer loop moves the data past fixed indices instead of indexing by its
// counter. It can therefore stay a loop, and the code grows as the square of the size and not as the cube.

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

// Row by row: each pass takes the top row of a away, and puts that row of the product in at the bottom.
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
