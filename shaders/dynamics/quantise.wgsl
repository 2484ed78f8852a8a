// The vibrational and rotational numbers of a diatomic molecule, from its action (Larkoski, Ellis and Curtis,
// Am. J. Phys. 74, 572, 2006). The binding curve is a table over the logarithm of the length.
import constants::{CURVE_DATA, CURVE_POINTS, FIRST_ATOM, SECOND_ATOM};
import settings::{cell_vector, curve_start, curve_step, inverse_mass, reciprocal_vector, reduced_mass};
import package::dynamics::beam::{atom_mass, atom_part};
import package::ensemble::data::datum;
import package::ensemble::row::row;
import package::lib::compensated::unknown_zero;
import package::lib::math::{PI, turn_by, turned};

const SEARCH_STEPS = 800u;
const BISECTIONS = 18u;
const ACTION_POINTS = 48u;

struct Quantised {
  bound: bool,
  v: f32,
  j: f32,
  rotational: f32,
  vibrational: f32,
}

var<private> quantised: Quantised;

// Between the nearest images of the two atoms.
fn separation() -> vec3f {
  var nearest = vec3f(row.position[0], 0.0, 0.0);
  @if(BEAM_IN_SPACE) {
    nearest = atom_part(row.position, FIRST_ATOM) - atom_part(row.position, SECOND_ATOM);
  }
  @if(PERIODIC) {
    var vectors = mat3x3f();
    var cells = vec3f();
    for (var axis = 0u; axis < 3u; axis++) {
      let dual = vec3f(reciprocal_vector(3u * axis), reciprocal_vector(3u * axis + 1u), reciprocal_vector(3u * axis + 2u));
      vectors[axis] = f32(any(dual != vec3f())) * vec3f(cell_vector(3u * axis), cell_vector(3u * axis + 1u), cell_vector(3u * axis + 2u));
      cells[axis] = round(dot(dual, nearest));
    }
    // In a slanted cell, the nearest image may be a neighbour of the rounded one.
    let rounded = nearest - vectors * cells;
    for (var n = 0u; n < 27u; n++) {
      let image = rounded + vectors * (vec3f(vec3u(n % 3u, n / 3u % 3u, n / 9u)) - 1.0);
      nearest = select(nearest, image, dot(image, image) < dot(nearest, nearest));
    }
  }
  return nearest;
}

fn curve_place(r: f32) -> f32 {
  return (log(max(r, 1e-30)) - curve_start()) / curve_step();
}

fn is_on_curve(r: f32) -> bool {
  return (curve_place(r) >= 0.0) & (curve_place(r) <= f32(CURVE_POINTS) - 1.0);
}

// By the cubic through the four nearest points.
fn curve_value(r: f32) -> f32 {
  let second = clamp(floor(curve_place(r)), 1.0, f32(CURVE_POINTS) - 3.0);
  let t = curve_place(r) - second;
  let at = CURVE_DATA + u32(second);
  let outer = ((t + 1.0) * datum(at + 2u) - (t - 2.0) * datum(at - 1u)) / 6.0;
  return t * (t - 1.0) * outer + 0.5 * (t + 1.0) * (t - 2.0) * ((t - 1.0) * datum(at) - t * datum(at + 1u));
}

// The kinetic energy along the bond at the length r. `spin` is L² / 2μ.
fn radial_energy(r: f32, energy: f32, spin: f32) -> f32 {
  return energy - curve_value(r) - spin / (r * r);
}

// From the present length, in steps of `factor`. It is 0 if the molecule can leave the table.
fn turning_point(start: f32, factor: f32, energy: f32, spin: f32) -> f32 {
  var inside = start;
  for (var done = 0u; done < SEARCH_STEPS; done++) {
    if (!is_on_curve(inside * factor) | (radial_energy(inside * factor, energy, spin) < 0.0)) {
      break;
    }
    inside *= factor;
  }
  var outside = inside * factor;
  let is_bound = is_on_curve(outside);
  var left = BISECTIONS;
  for (var done = 0u; done < BISECTIONS; done++) {
    let middle = 0.5 * (inside + outside);
    let is_inside = radial_energy(middle, energy, spin) >= 0.0;
    inside = select(inside, middle, is_inside);
    outside = select(middle, outside, is_inside);
    left--;
    if (left == unknown_zero) {
      break;
    }
  }
  return select(0.0, inside, is_bound);
}

fn quantise() {
  let bond = separation();
  let r = max(length(bond), 1e-15);
  var velocity = vec3f(row.momentum[0] * inverse_mass(0u), 0.0, 0.0);
  @if(BEAM_IN_SPACE) {
    velocity = atom_part(row.momentum, FIRST_ATOM) / atom_mass(FIRST_ATOM) - atom_part(row.momentum, SECOND_ATOM) / atom_mass(SECOND_ATOM);
  }
  let angular = reduced_mass() * length(cross(bond, velocity));
  let spin = 0.5 * angular * angular / reduced_mass();
  let radial = dot(bond, velocity) / r;
  let vibrational = 0.5 * reduced_mass() * radial * radial + curve_value(r);
  let energy = vibrational + spin / (r * r);
  let inner = turning_point(r, 1.0 / 1.01, energy, spin);
  let outer = turning_point(r, 1.01, energy, spin);
  // With r = middle − reach · cos θ the integrand is smooth and periodic, so the midpoint rule converges exponentially.
  var action = 0.0;
  var point = 0.5;
  for (var done = 0u; done < ACTION_POINTS; done++) {
    let circle = 0.5 * (outer - inner) * turned(vec2f(1.0, 0.0), turn_by(PI * point / f32(ACTION_POINTS)));
    let length_there = max(0.5 * (outer + inner) - circle.x, 1e-15);
    action += circle.y * sqrt(2.0 * reduced_mass() * max(radial_energy(length_there, energy, spin), 0.0));
    point += 1.0;
    if (point > f32(ACTION_POINTS)) {
      break;
    }
  }
  quantised = Quantised();
  if (is_on_curve(r) & (inner > 0.0) & (outer > 0.0)) {
    @if(LANGER) let j = angular - 0.5;
    @else let j = length(vec2f(0.5, angular)) - 0.5;
    quantised = Quantised(true, action / f32(ACTION_POINTS) - 0.5, j, spin / (r * r), vibrational);
  }
}
