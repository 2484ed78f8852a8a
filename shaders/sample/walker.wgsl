// What every sampler shares. A sampler supplies move_walker, and a density supplies log_density.
//
// A row holds SLOTS walkers: a ladder of REPLICAS temperatures, coldest first, for each of HALVES halves of the
// ensemble. A step of the row moves one of them. So no lane idles while the other half of an ensemble stands still,
// and replicas swap within their row.

alias Point = array<f32, PARAMETERS>;
// A point, or the normal modes of a ring polymer, one after another.
alias State = array<f32, DIMENSIONS>;

const SLOTS = HALVES * REPLICAS;

// Log-densities that stand for a density of 0, and for a formula outside its domain. WGSL has no infinity.
const IMPOSSIBLE = -1e30f;
const UNDEFINED = 1e30f;

// Purposes of random numbers. Each has room for a block of four numbers for every four dimensions.
const CHOICES = 0x10000u;
const SELECTIONS = 0x20000u;
const DISPLACEMENTS = 0x30000u;
const CHANCES = 0x40000u;

struct Walker {
  position: State,
  // Not tempered, and without a polymer's springs. IMPOSSIBLE until the walker's first step has found it.
  log_density: f32,
}

struct Slope {
  log_density: f32,
  gradient: Point,
}

var<private> walker: Walker;
var<private> slot: u32;
var<private> rung: u32;
// Uniform numbers for one move. The first decides it, the third decides a swap, and the others are the sampler's.
var<private> chances: vec4f;
// The counts of the walker's own moves in this step: tried, and accepted.
var<private> moves: vec2u;

fn own(column: u32) -> f32 {
  return bitcast<f32>(table[cell(column, row_index)]);
}

fn set_own(column: u32, value: f32) {
  table[cell(column, row_index)] = bitcast<u32>(value);
}

fn draw(purpose: u32) -> vec4f {
  return uniforms(row_stream(), purpose, row.draws);
}

// A whole number below `count`.
fn one_of(count: u32, chance: f32) -> u32 {
  return min(u32(chance * f32(count)), count - 1u);
}

// The power to which a rung raises the density.
fn coldness_of(which: u32) -> f32 {
  var value = 1.0;
  for (var r = 1u; r < REPLICAS; r++) {
    value = select(value, coldness(r), r == which);
  }
  return value;
}

// A walker's first step goes nowhere, and only finds its density.
fn is_placed() -> bool {
  return row.step >= SLOTS;
}

fn add_to_tally(which: u32, counts: vec2u) {
  let at = slot * TALLIES + which;
  table[cell(TRIED_COLUMN + at, row_index)] += counts.x;
  table[cell(ACCEPTED_COLUMN + at, row_index)] += counts.y;
}

fn tally(which: u32, tried: bool, accepted: bool) {
  add_to_tally(which, vec2u(u32(tried), u32(tried & accepted)));
}

fn count_move(tried: bool, accepted: bool) {
  moves += vec2u(u32(tried), u32(tried & accepted));
}

fn passes(log_ratio: f32, chance: f32) -> bool {
  // Near 1 the built-in logarithm is too rough to promise that a ratio of 1 passes.
  return (log_ratio >= 0.0) | (log(chance) < log_ratio);
}

// The Metropolis-Hastings test. `bias` is the logarithm of every other factor in the ratio.
fn consider(proposal: Walker, bias: f32, chance: f32) -> bool {
  let gain = coldness_of(rung) * (proposal.log_density - walker.log_density);
  let accepted = (proposal.log_density > IMPOSSIBLE) & passes(gain + bias, chance);
  if (accepted) {
    walker = proposal;
  }
  return accepted;
}

fn next_move() {
  row.draws++;
  chances = draw(CHANCES);
  move_walker();
}

fn start_row() {}

fn advance_row() {
  let turn = row.step % SLOTS;
  // From hot to cold, so that one pass can bring a walker all the way down.
  rung = REPLICAS - 1u - turn % REPLICAS;
  slot = turn - turn % REPLICAS + rung;
  walker = Walker(position_of(slot, row_index), own(LOG_DENSITY_COLUMN + slot));
  moves = vec2u();
  if (BURSTS) {
    // The other half stands still throughout, so each of these moves is a valid one.
    for (var i = 0u; i < LONGEST_BURST; i++) {
      next_move();
      if (moves.x == burst()) {
        break;
      }
    }
  } else {
    next_move();
  }
  add_to_tally(MOVE_TALLY, moves);
  store_suspect();
  if (PERIODIC) {
    wrap();
  }
  store_state(position_column(slot), walker.position);
  set_own(LOG_DENSITY_COLUMN + slot, walker.log_density);
  if (TEMPERED) {
    exchange();
  }
  row.step++;
}
