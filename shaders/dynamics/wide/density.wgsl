import package::lib::math::complex_product;

fn times_conjugate(a: vec2f, b: vec2f) -> vec2f {
  return complex_product(a, vec2f(b.x, -b.y));
}

// Entry (i, j) of first y₁y₁† + second y₂y₂† + mixed (y₁y₂† + y₂y₁†), from the cells of the states i and j.
fn density_entry(i: vec4f, j: vec4f, first: f32, second: f32, mixed: f32) -> vec2f {
  return times_conjugate(i.xy, first * j.xy + mixed * j.zw) + times_conjugate(i.zw, second * j.zw + mixed * j.xy);
}
