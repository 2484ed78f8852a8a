// The random steps of the samplers whose walkers move alone.

// A uniform or a standard normal number for each dimension. A block is copied backwards, so that its surplus is
// overwritten.
fn uniform_state(purpose: u32) -> State {
  var numbers = State();
  for (var block = 0u; block < BLOCKS; block++) {
    let four = draw(purpose + block);
    for (var i = 0u; i < 4u; i++) {
      numbers[min(4u * block + 3u - i, DIMENSIONS - 1u)] = four[3u - i];
    }
  }
  return numbers;
}

fn normal_state() -> State {
  var numbers = State();
  for (var block = 0u; block < BLOCKS; block++) {
    let four = normals(row_stream(), DISPLACEMENTS + block, row.draws);
    for (var i = 0u; i < 4u; i++) {
      numbers[min(4u * block + 3u - i, DIMENSIONS - 1u)] = four[3u - i];
    }
  }
  return numbers;
}

fn own_step_size(k: u32) -> f32 {
  var value = step_size(k);
  for (var r = 1u; r < REPLICAS; r++) {
    value = select(value, step_size(r * DIMENSIONS + k), r == rung);
  }
  return value;
}
