// A layer's values, and the activation's slopes for the way back.

@group(0) @binding(6) var slopes: Output;

fn store(at: vec2u, sum: vec4f) {
  let activated = activate(sum);
  textureStore(outputs, at, select(activated.value, sum, layer.is_last != 0u));
  textureStore(slopes, at, select(activated.slope, vec4f(1.0), layer.is_last != 0u));
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  compute_tile(id.x, chunk.cases);
}
