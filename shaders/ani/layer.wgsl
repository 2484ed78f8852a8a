// What a pass through one layer, forward or backward, reads and writes.
import package::ani::chunk::{Output, Table};

struct Layer {
  first_atom: u32,
  atoms: u32,
  input_texels: u32,
  tiles_across: u32,
  // The last layer of a pass, which no activation follows.
  is_last: u32,
}

@group(0) @binding(2) var<uniform> layer: Layer;
// A row for each input, and then one of biases.
@group(0) @binding(3) var weights: Table;
@group(0) @binding(4) var inputs: Table;
@group(0) @binding(5) var outputs: Output;
