// Metropolis moves of the atoms, or of their centroids, and then a redraw of some of a polymer's internal modes.
import constants::{AXES, DIMENSIONS, INTERNAL_TALLY, PARAMETERS, REPLICAS, SPECIES, SPECIES_TALLY};
import settings::{atom_number, free_atoms, internal_ratio, movement_ratio, species_number, step_size, stiffness};
import package::sample::draws::{DISPLACEMENTS, SELECTIONS, one_of};
import package::sample::evaluate::evaluate;
import package::sample::parcels::random_state;
import package::sample::state::State;
import package::sample::steps::rung_step_size;
import package::sample::walker::{chances, count_move, has_density, metropolis_test, rung, tally, walker};

fn move_walker() {
  let atom = one_of(free_atoms(), chances.w);
  var selections = State();
  var kicks = State();
  @if(SELECTIVE) {
    selections = random_state(SELECTIONS);
  }
  @if(POLYMER || !SINGLE_ATOM) {
    kicks = random_state(DISPLACEMENTS);
  }
  var position = walker.position;
  var moved_species = 0u;
  for (var k = 0u; k < PARAMETERS; k++) {
    var selected = selections[k] < movement_ratio();
    var kick = kicks[k];
    @if(SINGLE_ATOM) {
      selected = atom_number(k) == atom;
      kick = (selections[k] - 0.5) / sqrt(f32(AXES));
    }
    selected &= has_density() & (step_size(k) > 0.0);
    position[k] = select(position[k], position[k] + rung_step_size(k) * kick, selected);
    moved_species |= u32(selected) << species_number(k);
  }
  let accepted = metropolis_test(evaluate(position), 0.0, chances.x);
  count_move(moved_species != 0u, accepted);
  for (var s = 0u; s < SPECIES; s++) {
    tally(SPECIES_TALLY + s, (moved_species & (1u << s)) != 0u, accepted);
  }
  @if(POLYMER) {
    redraw_modes(atom, selections, kicks);
  }
}

// The new modes come from the free polymer's own distribution, so the springs drop out of the test.
fn redraw_modes(atom: u32, selections: State, kicks: State) {
  var ratio = internal_ratio(0u);
  for (var r = 1u; r < REPLICAS; r++) {
    ratio = select(ratio, internal_ratio(r), r == rung);
  }
  var position = walker.position;
  var moved = false;
  for (var k = PARAMETERS; k < DIMENSIONS; k++) {
    var selected = has_density() & (selections[k] < ratio) & (stiffness(k) > 0.0);
    @if(SINGLE_ATOM) {
      selected &= atom_number(k % PARAMETERS) == atom;
    }
    position[k] = select(position[k], kicks[k] * inverseSqrt(max(stiffness(k), 1e-30)), selected);
    moved |= selected;
  }
  tally(INTERNAL_TALLY, moved, metropolis_test(evaluate(position), 0.0, chances.y));
}
