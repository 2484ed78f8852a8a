// The function between two layers, with its derivative.
import parameters::CELU_ALPHA;

struct Activated {
  value: vec4f,
  slope: vec4f,
}

fn logistic(x: vec4f) -> vec4f {
  return 1.0 / (1.0 + exp(min(-x, vec4f(80.0))));
}

fn activate(x: vec4f) -> Activated {
  var result: Activated;
  @if(IS_CELU) {
    let growth = exp(min(x, vec4f()) * (1.0 / CELU_ALPHA));
    result = Activated(max(x, vec4f()) + CELU_ALPHA * (growth - 1.0), growth);
  }
  @if(IS_GELU) {
    // The normal distribution's tail, to 7.5e-8 (Abramowitz and Stegun, 26.2.17).
    let density = 0.3989422804 * exp(-0.5 * x * x);
    let t = 1.0 / (1.0 + 0.2316419 * abs(x));
    let tail = density * t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
    let gate = select(tail, 1.0 - tail, x > vec4f());
    result = Activated(x * gate, gate + x * density);
  }
  @if(IS_SILU) {
    let gate = logistic(x);
    result = Activated(x * gate, gate * (1.0 + x * (1.0 - gate)));
  }
  @if(IS_TANH) {
    let value = 2.0 * logistic(2.0 * x) - 1.0;
    result = Activated(value, 1.0 - value * value);
  }
  return result;
}
