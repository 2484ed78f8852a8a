// Hermitian matrices in cells. The lower triangle is kept in tiles of 4 by 4, row of tiles after row of tiles, and a
// tile row after row. Tiles on the diagonal are whole.
import constants::PARTS;
import package::ensemble::cells::{component, load, store};

// Four numbers: their real parts, then their imaginary parts. Those of a real matrix are 0, and cost nothing.
alias Four = mat2x4f;

fn load_four(at: u32, n: u32) -> Four {
  @if(COMPLEX) return Four(load(at + 2u * n), load(at + 2u * n + 1u));
  @else return Four(load(at + n), vec4f());
}

fn store_four(at: u32, n: u32, value: Four) {
  store(at + PARTS * n, value[0]);
  @if(COMPLEX) store(at + 2u * n + 1u, value[1]);
}

// Which four of a triangle are those of row i in a column of tiles.
fn in_triangle(i: u32, tile: u32) -> u32 {
  let own = i / 4u;
  return 2u * own * (own + 1u) + 4u * tile + i % 4u;
}

fn entry(a: Four, k: u32) -> vec2f {
  return vec2f(component(a[0], k), component(a[1], k));
}

fn conjugate(a: Four) -> Four {
  return Four(a[0], -a[1]);
}

fn scaled(z: vec2f, a: Four) -> Four {
  @if(COMPLEX) return Four(z.x * a[0] - z.y * a[1], z.x * a[1] + z.y * a[0]);
  @else return Four(z.x * a[0], vec4f());
}

// Σ a* b
fn inner(a: Four, b: Four) -> vec2f {
  @if(COMPLEX) return vec2f(dot(a[0], b[0]) + dot(a[1], b[1]), dot(a[0], b[1]) - dot(a[1], b[0]));
  @else return vec2f(dot(a[0], b[0]), 0.0);
}

// The four of a tile, with 0 for those from `end` on.
fn before(a: Four, tile: u32, end: u32) -> Four {
  let kept = 4u * tile + vec4u(0u, 1u, 2u, 3u) < vec4u(end);
  return Four(select(vec4f(), a[0], kept), select(vec4f(), a[1], kept));
}
