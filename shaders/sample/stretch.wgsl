// Goodman and Weare's affine-invariant stretch move, in two halves as emcee has it.

fn move_walker() {
  let partner = position_of((slot + REPLICAS) % SLOTS, one_of(dispatch.rows, chances.w));
  let root = (stretch_scale() - 1.0) * chances.y + 1.0;
  let z = select(1.0, root * root / stretch_scale(), is_placed());
  var position = walker.position;
  for (var k = 0u; k < DIMENSIONS; k++) {
    position[k] += (z - 1.0) * (position[k] - partner[k]);
  }
  let bias = (free_dimensions() - 1.0) * log(z) + springs(position);
  count_move(true, consider(evaluate(position), bias, chances.x));
}
