// The derivative of one atom's energy by its vector to atom j. Each has an invocation of its own, so nothing is
// added atomically, and the order of every sum is fixed.
import constants::{LOBE_TEXELS, RADIAL_TEXELS, SHELLS, WORKGROUP_ROWS};
import parameters::{
  ANGULAR_CUTOFF, LOBE_COSINE, LOBE_SINE, LOBE_ZETA, RADIAL_CUTOFF, RADIAL_ETA, RADIAL_SHIFT, SHELL_ETA, SHELL_SHIFT,
};
import package::ani::chunk::{Output, Table, chunk, finish, texel};
import package::ani::symmetry::{
  ANGULAR_TEXELS, Bond, COSINE_SCALE, Centre, angle_between, angular_column, bond_along, centre_of, lobe_base,
  next_neighbour, positions, starts,
};

// The derivative of each row's energy by its descriptor.
@group(0) @binding(4) var by_term: Table;
// At column j.
@group(0) @binding(5) var by_bond: Output;

fn total(v: vec4f) -> f32 {
  return (v.x + v.y) + (v.z + v.w);
}

fn species_of(atom: u32) -> u32 {
  var s = 0u;
  while (starts[s + 1u] <= atom) { s++; }
  return s;
}

fn radial_part(row: u32, s: u32, bond: Bond) -> vec3f {
  var sum = vec4f();
  for (var p = 0u; p < RADIAL_TEXELS; p++) {
    let away = bond.length - RADIAL_SHIFT[p];
    let slope = exp(-RADIAL_ETA[p] * away * away) * (bond.fade_slope - 2.0 * RADIAL_ETA[p] * away * bond.fade);
    sum += texel(by_term, s * RADIAL_TEXELS + p, row) * slope;
  }
  return 0.25 * total(sum) * bond.direction;
}

// From the angles between the bond to j, of species s, and the bonds to atoms of species t.
fn angular_part(centre: Centre, j: u32, first: Bond, s: u32, t: u32) -> vec3f {
  var weights = array<vec4f, ANGULAR_TEXELS>();
  let column = angular_column(min(s, t), max(s, t));
  for (var n = 0u; n < ANGULAR_TEXELS; n++) { weights[n] = texel(by_term, column + n, centre.first_row + centre.atom); }
  var sum = vec3f();
  let end = select(0u, starts[t + 1u], first.length < ANGULAR_CUTOFF);
  var k = next_neighbour(centre, starts[t], end, j, ANGULAR_CUTOFF);
  while (k.atom < end) {
    let second = bond_along(k.offset, ANGULAR_CUTOFF);
    let angle = angle_between(first, second);
    // For each lobe, the weighted sum of the shells, and its derivative by the first length.
    var shells = array<vec4f, LOBE_TEXELS>();
    var shell_slopes = array<vec4f, LOBE_TEXELS>();
    for (var q = 0u; q < SHELLS; q++) {
      let away = 0.5 * (first.length + second.length) - SHELL_SHIFT[q];
      let shell = exp(-SHELL_ETA[q] * away * away);
      let slope = shell * (first.fade_slope - SHELL_ETA[q] * away * first.fade);
      for (var z = 0u; z < LOBE_TEXELS; z++) {
        shells[z] += weights[q * LOBE_TEXELS + z] * shell;
        shell_slopes[z] += weights[q * LOBE_TEXELS + z] * slope;
      }
    }
    var by_length = vec4f();
    var by_cosine = vec4f();
    for (var z = 0u; z < LOBE_TEXELS; z++) {
      let base = lobe_base(angle, LOBE_COSINE[z], LOBE_SINE[z]);
      let lower = pow(base, LOBE_ZETA[z] - 1.0);
      by_length += 2.0 * lower * base * shell_slopes[z];
      by_cosine += LOBE_ZETA[z] * lower * (LOBE_COSINE[z] - angle.x / angle.y * LOBE_SINE[z]) * shells[z];
    }
    let turn = (COSINE_SCALE * second.direction - angle.x * first.direction) / first.length;
    sum += second.fade * (total(by_length) * first.direction + total(by_cosine) * first.fade * turn);
    k = next_neighbour(centre, k.atom + 1u, end, j, ANGULAR_CUTOFF);
  }
  return sum;
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= chunk.cases_with_gradient * chunk.atoms) { return; }
  let centre = centre_of(id.x, chunk.cases_with_gradient);
  let row = centre.first_row + centre.atom;
  let j = id.y;
  let s = species_of(j);
  let offset = texel(positions, 0u, centre.first_row + j).xyz - centre.position;
  var sum = radial_part(row, s, bond_along(offset, RADIAL_CUTOFF));
  let bond = bond_along(offset, ANGULAR_CUTOFF);
  var t = 0u;
  loop {
    sum += angular_part(centre, j, bond, s, t);
    t++;
    if ((t >= chunk.species) | (bond.length >= ANGULAR_CUTOFF)) { break; }
  }
  textureStore(by_bond, vec2u(j, row), vec4f(select(sum, vec3f(), j == centre.atom), 0.0));
  finish();
}
