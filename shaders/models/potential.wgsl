// What the generated module `model` takes and returns. See src/models/code.ts.
import constants::COORDINATES;
import model::Tape;
import package::lib::matrix::Matrix;

// One number for each coordinate.
alias Vector = array<f32, COORDINATES>;

// V(x) = common + matrix, less the constant that the host adds.
struct Potential {
  common_energy: f32,
  matrix: Matrix,
  // Intermediate values, for the gradient at the same point.
  tape: Tape,
  defined: bool,
}
