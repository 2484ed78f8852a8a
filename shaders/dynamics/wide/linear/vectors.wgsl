// Two complex vectors travel together. A state's cell has the real and the imaginary part of one, then of the other.
import package::dynamics::wide::linear::matrix::Four;
import package::ensemble::cells::{load, store};

fn times_i(y: vec4f) -> vec4f {
  return vec4f(-y.y, y.x, -y.w, y.z);
}

// z y, for an entry z of the Hamiltonian or of what is derived from it.
fn times_entry(z: vec2f, y: vec4f) -> vec4f {
  @if(COMPLEX) return z.x * y + z.y * times_i(y);
  @else return z.x * y;
}

// Σ a y, over the four states of a tile.
fn combination(a: Four, y: mat4x4f) -> vec4f {
  @if(COMPLEX) return y * a[0] + times_i(y * a[1]);
  @else return y * a[0];
}

fn load_tile(vectors: u32, tile: u32) -> mat4x4f {
  let at = vectors + 4u * tile;
  return mat4x4f(load(at), load(at + 1u), load(at + 2u), load(at + 3u));
}

fn store_tile(vectors: u32, tile: u32, y: mat4x4f) {
  for (var r = 0u; r < 4u; r++) {
    store(vectors + 4u * tile + r, y[r]);
  }
}
