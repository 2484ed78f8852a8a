// Threefry-4x32-20 (Salmon, Moraes, Dror and Shaw, SC11, 2011). Unlike Philox it needs no 64-bit product.
import package::lib::math::{PI, turn_by, turned};

// Names one row's random numbers.
struct Stream {
  seed: vec2u,
  point: u32,
  row: u32,
}

fn threefry_round(x: vec4u, turns: vec2u) -> vec4u {
  let sums = x.xz + x.yw;
  let mixed = ((x.yw << turns) | (x.yw >> (32u - turns))) ^ sums;
  return vec4u(sums.x, mixed.y, sums.y, mixed.x);
}

fn threefry(key: vec4u, counter: vec4u) -> vec4u {
  const turns = array(
    vec2u(10, 26), vec2u(11, 21), vec2u(13, 27), vec2u(23, 5),
    vec2u(6, 20), vec2u(17, 11), vec2u(25, 10), vec2u(18, 20),
  );
  var subkey = key;
  var spare = 0x1bd11bdau ^ key.x ^ key.y ^ key.z ^ key.w;
  var x = counter + subkey;
  for (var group = 0u; group < 5u; group++) {
    for (var i = 0u; i < 4u; i++) {
      x = threefry_round(x, turns[(4u * group + i) % 8u]);
    }
    let oldest = subkey.x;
    subkey = vec4u(subkey.yzw, spare);
    spare = oldest;
    x += subkey + vec4u(0u, 0u, 0u, group + 1u);
  }
  return x;
}

// Four uniform numbers strictly inside (0, 1). All 32 bits count near 0, where the chance of a rare hop is decided.
// Near 1 the conversion rounds up, hence the cap.
fn uniforms(stream: Stream, purpose: u32, counter: u32) -> vec4f {
  let bits = threefry(vec4u(stream.seed, stream.point, purpose), vec4u(stream.row, counter, 0u, 0u));
  return min((vec4f(bits) + 0.5) * 0x1p-32f, vec4f(1.0 - 0x1p-24f));
}

// Four independent standard normal numbers (Box and Muller).
fn normals(stream: Stream, purpose: u32, counter: u32) -> vec4f {
  let u = uniforms(stream, purpose, counter);
  // Near 1, the built-in logarithm may be off by more than its value.
  let radius = sqrt(max(-2.0 * log(u.xz), vec2f()));
  return vec4f(turned(vec2f(radius.x, 0.0), turn_by(2.0 * PI * u.y)), turned(vec2f(radius.y, 0.0), turn_by(2.0 * PI * u.w)));
}
