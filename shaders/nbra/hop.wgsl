// Proposing a hop. The module `amplitudes` has those of the two ends of the step: own_amplitudes or shared_amplitudes.
import amplitudes::{amplitude, previous};
import constants::CAPACITY;
import settings::{states, timestep};
import package::ensemble::data::datum;
import package::ensemble::row::row;
import package::lib::math::complex_product;
import package::nbra::acceptance::accepts;
import package::nbra::data::{ENTRY_HEAD, coupling, entry, old_number, propagator};

// No hop leaves a state with less population.
const EMPTY_STATE = 1e-8;

// What all probabilities of a step have in common. The amplitude is divided by its population.
struct Source {
  old_number: u32,
  scaled: vec2f,
  end: vec2f,
}

fn hop_source() -> Source {
  let end = amplitude(row.state);
  var old = row.state;
  var c = end;
  @if(FLUX) {
    old = old_number(row.state);
    c = previous(old);
  }
  let weight = dot(c, c);
  let inverse = select(0.0, 1.0 / max(weight, EMPTY_STATE), weight >= EMPTY_STATE);
  return Source(old, c * inverse, end * inverse);
}

fn computed_probability(source: Source, j: u32) -> f32 {
  let c = amplitude(j);
  @if(FLUX) {
    // Re(c_j* U_ja b_a − c_a* U_aj b_j) / |b_a|²
    let old = old_number(j);
    let there = dot(c, complex_product(propagator(j, source.old_number), source.scaled));
    let back = dot(source.end, complex_product(propagator(row.state, old), previous(old)));
    return select(max(0.0, there - back), 0.0, j == row.state);
  } @else {
    // 2Δt Im(c_j* H_ja c_a) / |c_a|²
    let pull = complex_product(coupling(j, row.state), source.scaled);
    return clamp(2.0 * timestep() * (c.x * pull.y - c.y * pull.x), 0.0, 1.0);
  }
}

fn hop_probability(source: Source, j: u32) -> f32 {
  @if(TABULATED_PROBABILITIES) {
    return datum(entry + ENTRY_HEAD + (4u + row.state) * states() + j);
  } @else {
    return computed_probability(source, j);
  }
}

// The active state stands for no hop. Probabilities that add up to more than 1 are normalised.
fn proposal(source: Source, total: f32, u: f32) -> u32 {
  var chosen = row.state;
  var left = u * max(1.0, total);
  for (var j = 0u; j < CAPACITY; j++) {
    if ((j == states()) | (u >= total) | (left < 0.0)) {
      break;
    }
    left -= hop_probability(source, j);
    chosen = select(chosen, j, left < 0.0);
  }
  return chosen;
}

struct Attempt {
  is_proposed: bool,
  is_accepted: bool,
}

// Proposes a hop with u.x, tests it with u.y, and makes it if it is accepted.
fn attempt_hop(u: vec4f) -> Attempt {
  let source = hop_source();
  var total = 0.0;
  for (var j = 0u; j < CAPACITY; j++) {
    if (j == states()) {
      break;
    }
    total += hop_probability(source, j);
  }
  let chosen = proposal(source, total, u.x);
  let is_proposed = chosen != row.state;
  let is_accepted = accepts(chosen, u.y);
  row.state = select(row.state, chosen, is_accepted);
  return Attempt(is_proposed, is_proposed & is_accepted);
}
