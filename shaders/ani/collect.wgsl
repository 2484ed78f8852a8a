// Each row's gradient and energy. The host adds up the energies, in f64.
import constants::WORKGROUP_ROWS;
import package::ani::chunk::{Table, chunk, finish, texel};

@group(0) @binding(2) var energies: Table;
@group(0) @binding(3) var by_bond: Table;
@group(0) @binding(4) var<storage, read_write> results: array<vec4f>;

@compute @workgroup_size(WORKGROUP_ROWS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = id.x;
  if (row >= chunk.cases * chunk.atoms) { return; }
  let atom = row % chunk.atoms;
  let end = select(0u, chunk.atoms, row < chunk.cases_with_gradient * chunk.atoms);
  var gradient = vec4f();
  var other = 0u;
  while (other < end) {
    gradient += texel(by_bond, atom, row - atom + other) - texel(by_bond, other, row);
    other++;
  }
  results[row] = vec4f(gradient.xyz, texel(energies, 0u, row).x);
  finish();
}
