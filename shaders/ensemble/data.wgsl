// A batch's read-only numbers. They live in a texture, which llvmpipe reads for all lanes at once.
import constants::DATA_TEXELS;

@group(0) @binding(6) var data: texture_2d<f32>;

// Data 4 n to 4 n + 3, for the price of one.
fn four_data(n: u32) -> vec4f {
  return textureLoad(data, vec2u(n % DATA_TEXELS, n / DATA_TEXELS), 0);
}

fn datum(at: u32) -> f32 {
  let four = four_data(at / 4u);
  let two = select(four.xy, four.zw, (at & 2u) != 0u);
  return select(two.x, two.y, (at & 1u) != 0u);
}
