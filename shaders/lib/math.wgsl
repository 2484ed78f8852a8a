// WGSL lets sin and cos be off by 5e-4 and atan by 4096 ULP, and lets tanh overflow. These are good to about 2e-7.

const PI = 3.141592653589793;

// False for NaN and infinity too, which a comparison of floats need not detect. The bound keeps squares finite.
fn is_moderate(x: f32) -> bool {
  return (bitcast<u32>(x) & 0x7fffffffu) < bitcast<u32>(1e18f);
}

// An angle as a number of half turns, whose effect is `sign`, and a rest r in [-π/2, π/2].
struct Turn {
  sign: f32,
  tan_half: f32,
  sin: f32,
}

fn turn_by(angle: f32) -> Turn {
  let half_turns = round(angle * (1.0 / PI));
  // π in two parts: the first has so few bits that its product is exact.
  let y = 0.5 * ((angle - half_turns * 3.140625) - half_turns * (PI - 3.140625));
  // Lambert's continued fraction for tan y, cut after five terms: off by 1.4e-8 at π/4.
  let y2 = y * y;
  let tan_half = y * (945.0 + y2 * (y2 - 105.0)) / (945.0 + y2 * (15.0 * y2 - 420.0));
  // The sum has the count's parity in its last bit. A conversion to an integer would cost a clamp.
  let sign = bitcast<f32>(bitcast<u32>(1.0f) | (bitcast<u32>(half_turns + 0x1.8p23f) << 31u));
  return Turn(sign, tan_half, 2.0 * tan_half / (1.0 + tan_half * tan_half));
}

// Rotates by three shears. They preserve area however their factors were rounded, so repeating one turn for a
// million steps does not shrink or grow v, as a rounded sine and cosine would.
fn turned(v: vec2f, turn: Turn) -> vec2f {
  let x = v.x - turn.tan_half * v.y;
  let y = v.y + turn.sin * x;
  return turn.sign * vec2f(x - turn.tan_half * y, y);
}

fn complex_product(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn sine(x: f32) -> f32 {
  let turn = turn_by(x);
  return turn.sign * turn.sin;
}

fn cosine(x: f32) -> f32 {
  let turn = turn_by(x);
  return turn.sign * (1.0 - turn.tan_half * turn.sin);
}

// 1 − exp(−x), which for a small x would cancel.
fn one_minus_exp(x: f32) -> f32 {
  return select(1.0 - exp(-x), x * (1.0 - x * (0.5 - x * (1.0 / 6.0 - x / 24.0))), x < 0.05);
}

fn hyperbolic_tangent(x: f32) -> f32 {
  let x2 = x * x;
  let decay = exp(-2.0 * abs(x));
  // Near 0, where 1 - decay cancels, the same continued fraction as for the tangent.
  let near = abs(x) < 0.75;
  let above = select(sign(x) * (1.0 - decay), x * (945.0 + x2 * (x2 + 105.0)), near);
  return above / select(1.0 + decay, 945.0 + x2 * (15.0 * x2 + 420.0), near);
}

fn arctangent(x: f32) -> f32 {
  let size = abs(x);
  let ratio = min(size, 1.0) / max(size, 1.0);
  // Halving the angle brings its tangent below 0.42, where this [5/6] Padé form in t² is exact to f32.
  let t = ratio / (1.0 + sqrt(1.0 + ratio * ratio));
  let t2 = t * t;
  let angle = 2.0 * t * (1155.0 + t2 * (1190.0 + 231.0 * t2)) / (1155.0 + t2 * (1575.0 + t2 * (525.0 + 25.0 * t2)));
  return sign(x) * select(angle, 0.5 * PI - angle, size > 1.0);
}

fn power_is_defined(base: f32, exponent: f32) -> bool {
  return (base > 0.0) | select(exponent == round(exponent), exponent >= 0.0, base == 0.0);
}

// The built-in pow has no value for a base of 0 or less.
fn power(base: f32, exponent: f32) -> f32 {
  let size = select(pow(max(abs(base), 0x1p-126f), exponent), f32(exponent == 0.0), base == 0.0);
  return select(size, -size, (base < 0.0) & (fract(0.5 * exponent) != 0.0));
}
