// A layer's values, and the activation's slopes for the way back.
import package::ani::activation::activate;
import package::ani::chunk::{Output, chunk};
import package::ani::layer::{layer, outputs};

@group(0) @binding(6) var slopes: Output;

fn store(at: vec2u, sum: vec4f) {
  let activated = activate(sum);
  textureStore(outputs, at, select(activated.value, sum, layer.is_last != 0u));
  textureStore(slopes, at, select(activated.slope, vec4f(1.0), layer.is_last != 0u));
}

fn case_count() -> u32 {
  return chunk.cases;
}
