// Fewest switches with decoherence: collapse at a hop (ID-A, ID-S), or decay of mixing (mSDM).

// c_j ← c_j exp(−r_ja Δt), and the active state takes up what the others lose.
fn damp() {
  let own = amplitude(row.state);
  let weight = dot(own, own);
  var lost = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | (weight < 1e-30)) {
      break;
    }
    var exponent = rate(j, row.state) * timestep();
    if (DEPHASING_INFORMED) {
      exponent *= abs(energy(j) - energy(row.state));
    }
    let c = amplitude(j);
    let damped = c * exp(-min(exponent, 80.0));
    lost += dot(c - damped, c + damped);
    store(AMPLITUDES_COLUMN, j, damped);
  }
  store(AMPLITUDES_COLUMN, row.state, own * sqrt(1.0 + max(lost, 0.0) / max(weight, 1e-30)));
}

fn hop(u: vec4f) {
  let source = hop_source();
  var total = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    total += hop_chance(source, j);
  }
  let chosen = proposal(source, total, u.x);
  let is_proposed = chosen != row.state;
  let is_accepted = accepts(chosen, u.y);
  row.state = select(row.state, chosen, is_accepted);
  if (!DAMPS) {
    reset(is_proposed & (is_accepted | (collapses_if_refused() == 1u)), row.state, 1.0, 0.0);
  }
}

fn decohere(u: vec4f) {
  // The flux is that of the unitary step, so it is taken before the damping.
  if (FLUX) {
    hop(u);
  }
  if (DAMPS) {
    damp();
  }
  if (!FLUX) {
    hop(u);
  }
}
