// i dc/dt = W c for a Hermitian W, which fields, diabatic couplings and the interpolating integrators need.
import constants::STATES;
import package::dynamics::amplitudes::{Amplitudes, Hermitian, cross_product, normalised, transformed};
import package::ensemble::row::row;
import package::lib::math::turn_by;
import package::lib::matrix::Matrix;

const MOST_PIECES = 16u;
const TAYLOR_TERMS = 10u;

// −i W c
fn derivative(w: Hermitian, c: Amplitudes) -> Amplitudes {
  let real_part = transformed(w.real, c);
  var result = transformed(w.imaginary, c);
  for (var i = 0u; i < STATES; i++) {
    result[i] += vec2f(real_part[i].y, -real_part[i].x);
  }
  return result;
}

// c + step · slope
fn displaced(start: Amplitudes, step: f32, slope: Amplitudes) -> Amplitudes {
  var c = start;
  for (var i = 0u; i < STATES; i++) {
    c[i] += step * slope[i];
  }
  return c;
}

// exp(−i W time) c, up to an overall phase. It is normalised, since a constant W would repeat one rounding error.
fn evolved(start: Amplitudes, generator: Hermitian, time: f32) -> Amplitudes {
  var w = generator;
  var trace = 0.0;
  for (var i = 0u; i < STATES; i++) {
    trace += w.real[i * STATES + i];
  }
  var size = 0.0;
  for (var i = 0u; i < STATES; i++) {
    w.real[i * STATES + i] -= trace / f32(STATES);
    var sum = 0.0;
    for (var j = 0u; j < STATES; j++) {
      sum += abs(w.real[i * STATES + j]) + abs(w.imaginary[i * STATES + j]);
    }
    size = max(size, sum);
  }
  var c = start;
  @if(TWO_STATES) {
    // W² is a multiple of the identity.
    let frequency = max(length(vec3f(w.real[0], w.real[1], w.imaginary[1])), 1e-18);
    let turn = turn_by(frequency * time);
    c = displaced(displaced(c, -turn.tan_half * turn.sin, c), turn.sin / frequency, derivative(w, c));
    c = displaced(Amplitudes(), turn.sign, c);
  } @else {
    // A Taylor series, in pieces that each turn the phases by at most one radian.
    var pieces = clamp(ceil(size * time), 1.0, f32(MOST_PIECES));
    let piece = time / pieces;
    row.aliased_mixing += f32(size * piece > 2.0);
    for (var done = 0u; done < MOST_PIECES; done++) {
      var term = c;
      var order = 0.0;
      for (var added = 0u; added < TAYLOR_TERMS; added++) {
        order += 1.0;
        term = displaced(Amplitudes(), piece / order, derivative(w, term));
        c = displaced(c, 1.0, term);
      }
      pieces -= 1.0;
      if (pieces < 0.5) {
        break;
      }
    }
  }
  return normalised(c);
}

// The population that W moves between each pair of states, at the rate that it has for c.
fn exchange_by(w: Hermitian, c: Amplitudes, time: f32) -> Matrix {
  var exchange = Matrix();
  for (var i = 0u; i < STATES; i++) {
    for (var j = i + 1u; j < STATES; j++) {
      let rate = w.real[j * STATES + i] * cross_product(c[j], c[i]) + w.imaginary[j * STATES + i] * dot(c[j], c[i]);
      exchange[i * STATES + j] = 2.0 * time * rate;
    }
  }
  return exchange;
}
