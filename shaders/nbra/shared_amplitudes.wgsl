// The amplitudes that the host has computed for all rows of a window, at the two ends of the step.
import settings::{entry_words, states};
import package::nbra::data::{ENTRY_HEAD, complex_datum, entry};

fn amplitude(state: u32) -> vec2f {
  return complex_datum(entry + ENTRY_HEAD + states() + 2u * state);
}

fn previous(state: u32) -> vec2f {
  return complex_datum(entry - entry_words() + ENTRY_HEAD + states() + 2u * state);
}
