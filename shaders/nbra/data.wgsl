// The numbers that all rows share. `DataLayout` in src/models/nbra/data.ts describes them.
//
// Loops over states count to CAPACITY and break at states(). So they stay loops, which keeps a shader quick to compile.
import settings::{
  couplings_at, energies_at, entry_words, last_step, propagator_at, rates_at, states, transition_words, transitions_at,
};
import package::ensemble::data::datum;
import package::ensemble::row::row;

const ENTRY_HEAD = 2u;

// Places in the data for the row's window at its step.
var<private> entry: u32;
var<private> transition: u32;
var<private> energies: u32;

fn find_entry() {
  entry = (row.window * (last_step() + 1u) + row.step) * entry_words();
}

fn find_transition() {
  transition = transitions_at() + u32(datum(entry)) * transition_words();
}

fn find_energies() {
  energies = energies_at() + u32(datum(entry + 1u)) * states();
}

fn complex_datum(at: u32) -> vec2f {
  return vec2f(datum(at), datum(at + 1u));
}

fn energy(state: u32) -> f32 {
  return datum(energies + state);
}

fn rate(i: u32, j: u32) -> f32 {
  return datum(rates_at() + i * states() + j);
}

fn new_number(state: u32) -> u32 {
  return u32(datum(transition + state));
}

fn old_number(state: u32) -> u32 {
  return u32(datum(transition + states() + state));
}

// H_ij. It is 0 on the diagonal.
fn coupling(i: u32, j: u32) -> vec2f {
  let at = transition + couplings_at();
  let below = datum(at + max(i, j) * states() + min(i, j));
  return vec2f(datum(at + min(i, j) * states() + max(i, j)), select(-below, below, i > j));
}

fn propagator(i: u32, j: u32) -> vec2f {
  return complex_datum(transition + propagator_at() + 2u * (i * states() + j));
}
