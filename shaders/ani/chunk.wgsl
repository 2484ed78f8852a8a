// A case is one state of one geometry, and a row is one atom of a case. Atoms are sorted by species.
//
// Tables are textures with four numbers to a texel, and a row at each y. llvmpipe fetches a texel for all its lanes
// at once, but loops over them for each number of a storage buffer.

struct Chunk {
  cases: u32,
  // These come first.
  cases_with_gradient: u32,
  atoms: u32,
  species: u32,
  // See `finish`.
  two: u32,
}

alias Table = texture_2d<f32>;
alias Output = texture_storage_2d<rgba32float, write>;

@group(0) @binding(0) var<uniform> chunk: Chunk;
@group(0) @binding(1) var<storage, read_write> finished: atomic<u32>;

fn texel(table: Table, column: u32, row: u32) -> vec4f {
  return textureLoad(table, vec2u(column, row), 0);
}

// Counts this invocation for the host, unless its loops were cut short: llvmpipe then leaves each after one pass.
fn finish() {
  var passes = 0u;
  loop {
    passes++;
    if (passes >= chunk.two) { break; }
  }
  atomicAdd(&finished, passes / 2u);
}
