// The forward model (Hegazy et al., Commun. Phys. 6, 325, 2023), in the normalisation of its code, BIGR:
// C_L0K(q) = 8π² (−1)^(L/2) Σ_{μ<ν} w_μν(q) j_L(q r_μν) T_LK(u_μν), averaged over the density of geometries.
//
// A ring is one value of q. Registers cannot hold the sums of all rings, so they are taken a band of rings at a
// time, and the geometry of each quadrature node is built again for each band.
import constants::{
  BAND_RINGS, BAND_VECTORS, HARMONICS, LISTED_NUCLEI, LOOPED_NODES, MOTIONS, NODES, NODE_VECTORS, NUCLEI, PAIR_TURNS,
  RING_WORDS, THETAS,
};
import molecule::{ELEMENT_OF, HARMONIC_L, MOTION_IS_SPREAD, MOTION_MEAN, MOTION_WIDTH};
import package::diffraction::bessel::spherical_bessels;
import package::diffraction::geometry::{Atoms, in_molecular_frame, positions_at};
import package::diffraction::harmonics::{Harmonics, harmonics_of};
import package::ensemble::data::four_data;
import package::lib::math::PI;

alias Theta = array<f32, THETAS>;
alias Band = array<Harmonics, BAND_RINGS>;

// An atom, and its f/√(Σ f²) on each ring of the band.
struct Scatterer {
  position: vec3f,
  amplitude: array<f32, BAND_RINGS>,
}

// For each ring of the band: q, the amplitudes, and the words of likelihood.wgsl. The host packs them.
var<private> band_words: array<vec4f, BAND_VECTORS>;
var<private> pair_sums: Band;

fn ring_word(ring: u32, word: u32) -> f32 {
  let at = ring * RING_WORDS + word;
  return band_words[at / 4u][at % 4u];
}

fn load_band(band: u32) {
  for (var n = 0u; n < BAND_VECTORS; n++) {
    band_words[n] = four_data(NODES * NODE_VECTORS + band * BAND_VECTORS + n);
  }
}

// The data begin with each node's weight and offsets.
fn node_word(node: u32, word: u32) -> f32 {
  return four_data(node * NODE_VECTORS + word / 4u)[word % 4u];
}

fn add_pair(a: Scatterer, b: Scatterer, share: f32) {
  let separation = b.position - a.position;
  let distance = sqrt(max(dot(separation, separation), 1e-30));
  let angular = harmonics_of(separation * (1.0 / distance));
  for (var ring = 0u; ring < BAND_RINGS; ring++) {
    let j = spherical_bessels(ring_word(ring, 0u) * distance);
    let weight = share * a.amplitude[ring] * b.amplitude[ring];
    for (var n = 0u; n < HARMONICS; n++) {
      pair_sums[ring][n] += weight * j[HARMONIC_L[n]] * angular[n];
    }
  }
}

fn sum_over_pairs(atoms: Atoms) -> Band {
  pair_sums = Band();
  var scatterers: array<Scatterer, NUCLEI>;
  for (var i = 0u; i < NUCLEI; i++) {
    scatterers[i].position = atoms[i];
    for (var ring = 0u; ring < BAND_RINGS; ring++) {
      scatterers[i].amplitude[ring] = ring_word(ring, 1u + ELEMENT_OF[i]);
    }
  }
  for (var i = 0u; i < LISTED_NUCLEI; i++) {
    for (var k = 0u; k < i; k++) {
      add_pair(scatterers[i], scatterers[k], 1.0);
    }
  }
  // Too many pairs to compile one by one meet as in a round dance: each atom with the one 1, 2, … places on.
  // No array is indexed at run time. Half way round, each pair meets twice.
  var partners = scatterers;
  var places = 0u;
  for (var turn = 0u; turn < PAIR_TURNS; turn++) {
    let first = partners[0];
    for (var i = 1u; i < NUCLEI; i++) {
      partners[i - 1u] = partners[i];
    }
    partners[NUCLEI - 1u] = first;
    places++;
    for (var i = 0u; i < NUCLEI; i++) {
      add_pair(scatterers[i], partners[i], select(1.0, 0.5, 2u * places == NUCLEI));
    }
  }
  return pair_sums;
}

fn node_geometry(theta: Theta, node: u32) -> Atoms {
  var values: array<f32, MOTIONS>;
  for (var n = 0u; n < MOTIONS; n++) {
    values[n] = theta[MOTION_MEAN[n]];
    if (MOTION_IS_SPREAD[n]) {
      values[n] += theta[MOTION_WIDTH[n]] * node_word(node, 1u + n);
    }
  }
  return in_molecular_frame(positions_at(values));
}

// `first` is the geometry of node 0. If there is no other node, it need not be built again.
fn band_coefficients(theta: Theta, first: Atoms, band: u32) -> Band {
  load_band(band);
  var sums: Band;
  if (NODES == 1u) {
    sums = sum_over_pairs(first);
  }
  for (var node = 0u; node < LOOPED_NODES; node++) {
    let share = node_word(node, 0u);
    let terms = sum_over_pairs(node_geometry(theta, node));
    for (var ring = 0u; ring < BAND_RINGS; ring++) {
      for (var n = 0u; n < HARMONICS; n++) {
        sums[ring][n] += share * terms[ring][n];
      }
    }
    // This keeps the loop from being unrolled.
    continue;
  }
  for (var ring = 0u; ring < BAND_RINGS; ring++) {
    for (var n = 0u; n < HARMONICS; n++) {
      sums[ring][n] *= select(8.0, -8.0, HARMONIC_L[n] % 4u == 2u) * PI * PI;
    }
  }
  return sums;
}
