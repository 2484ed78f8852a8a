// The symmetry functions. An invocation has one row and one species s: its radial terms, and the angular terms of s ≤ t.
import constants::{LOBE_TEXELS, RADIAL_TEXELS, SHELLS, WORKGROUP_ROWS};
import parameters::{
  ANGULAR_CUTOFF, LOBE_COSINE, LOBE_SINE, LOBE_ZETA, RADIAL_CUTOFF, RADIAL_ETA, RADIAL_SHIFT, SHELL_ETA, SHELL_SHIFT,
};
import package::ani::chunk::{Output, chunk, finish, texel};
import package::ani::symmetry::{
  ANGULAR_TEXELS, Centre, angle_between, angular_column, bond_along, centre_of, lobe_base, next_neighbour, positions,
  starts,
};

@group(0) @binding(4) var descriptors: Output;

fn write_radial(centre: Centre, s: u32) {
  var terms = array<vec4f, RADIAL_TEXELS>();
  let end = starts[s + 1u];
  var j = next_neighbour(centre, starts[s], end, centre.atom, RADIAL_CUTOFF);
  while (j.atom < end) {
    let bond = bond_along(j.offset, RADIAL_CUTOFF);
    for (var p = 0u; p < RADIAL_TEXELS; p++) {
      let away = bond.length - RADIAL_SHIFT[p];
      terms[p] += 0.25 * bond.fade * exp(-RADIAL_ETA[p] * away * away);
    }
    j = next_neighbour(centre, j.atom + 1u, end, centre.atom, RADIAL_CUTOFF);
  }
  for (var p = 0u; p < RADIAL_TEXELS; p++) {
    textureStore(descriptors, vec2u(s * RADIAL_TEXELS + p, centre.first_row + centre.atom), terms[p]);
  }
}

fn write_angular(centre: Centre, s: u32, t: u32) {
  var terms = array<vec4f, ANGULAR_TEXELS>();
  let end_s = starts[s + 1u];
  let start_t = starts[t];
  let end_t = starts[t + 1u];
  var j = next_neighbour(centre, starts[s], end_s, centre.atom, ANGULAR_CUTOFF);
  while (j.atom < end_s) {
    let first = bond_along(j.offset, ANGULAR_CUTOFF);
    var k = next_neighbour(centre, max(start_t, j.atom + 1u), end_t, j.atom, ANGULAR_CUTOFF);
    while (k.atom < end_t) {
      let second = bond_along(k.offset, ANGULAR_CUTOFF);
      let angle = angle_between(first, second);
      var lobes = array<vec4f, LOBE_TEXELS>();
      for (var z = 0u; z < LOBE_TEXELS; z++) {
        lobes[z] = 2.0 * first.fade * second.fade * pow(lobe_base(angle, LOBE_COSINE[z], LOBE_SINE[z]), LOBE_ZETA[z]);
      }
      for (var q = 0u; q < SHELLS; q++) {
        let away = 0.5 * (first.length + second.length) - SHELL_SHIFT[q];
        let shell = exp(-SHELL_ETA[q] * away * away);
        for (var z = 0u; z < LOBE_TEXELS; z++) { terms[q * LOBE_TEXELS + z] += shell * lobes[z]; }
      }
      k = next_neighbour(centre, k.atom + 1u, end_t, j.atom, ANGULAR_CUTOFF);
    }
    j = next_neighbour(centre, j.atom + 1u, end_s, centre.atom, ANGULAR_CUTOFF);
  }
  for (var n = 0u; n < ANGULAR_TEXELS; n++) {
    textureStore(descriptors, vec2u(angular_column(s, t) + n, centre.first_row + centre.atom), terms[n]);
  }
}

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= chunk.cases * chunk.atoms) { return; }
  let centre = centre_of(id.x, chunk.cases);
  let s = id.y;
  write_radial(centre, s);
  var t = s;
  loop {
    write_angular(centre, s, t);
    t++;
    if (t >= chunk.species) { break; }
  }
  if (s + 1u == chunk.species) {
    let row = centre.first_row + centre.atom;
    let state = vec4f(texel(positions, 0u, row).w, 0.0, 0.0, 0.0);
    textureStore(descriptors, vec2u(angular_column(s, s) + ANGULAR_TEXELS, row), state);
  }
  finish();
}
