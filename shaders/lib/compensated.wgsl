// Sums that keep the part which f32 rounds away.

// 0, but no compiler can know that: an entry point sets it from a uniform.
var<private> unknown_zero: u32;

// Hides a value's history from the compiler, which may otherwise simplify (a + b) − a to b.
fn opaque(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) ^ unknown_zero);
}

// Kahan's summation. Returns the new sum and its new remainder.
fn compensated(sum: f32, remainder: f32, increment: f32) -> vec2f {
  let added = increment + remainder;
  let total = opaque(sum + added);
  return vec2f(total, added - opaque(total - sum));
}
