// The energy's derivatives by one layer's sums give those by the sums of the layer before, or by the descriptor.
// The weights are transposed.

@group(0) @binding(6) var slopes: Table;

fn store(at: vec2u, sum: vec4f) {
  textureStore(outputs, at, select(sum * texel(slopes, at.x, at.y), sum, layer.is_last != 0u));
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  compute_tile(id.x, chunk.cases_with_gradient);
}
