// The energy's derivatives by one layer's sums give those by the sums of the layer before, or by the descriptor.
// The weights are transposed.
import package::ani::chunk::{Table, chunk, texel};
import package::ani::layer::{layer, outputs};

@group(0) @binding(6) var slopes: Table;

fn store(at: vec2u, sum: vec4f) {
  textureStore(outputs, at, select(sum * texel(slopes, at.x, at.y), sum, layer.is_last != 0u));
}

fn case_count() -> u32 {
  return chunk.cases_with_gradient;
}
