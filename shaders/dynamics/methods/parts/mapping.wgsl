// Starts of the mapping methods. Their density matrix is α c c† + (1 − α) / F, for a unit vector c of F amplitudes.
import constants::STATES;
import settings::mapping_scale;
import package::dynamics::amplitudes::{Amplitudes, Hermitian, amplitude_density, amplitudes};
import package::dynamics::start::start_stream;
import package::dynamics::types::START_MAPPING;
import package::lib::random::normals;

fn mapped_density() -> Hermitian {
  return amplitude_density(amplitudes(), mapping_scale(), (1.0 - mapping_scale()) / f32(STATES));
}

// Independent complex normal numbers, whose direction is uniform on the unit sphere.
fn normal_amplitudes() -> Amplitudes {
  var c = Amplitudes();
  var counter = 0u;
  for (var done = 0u; done < STATES; done++) {
    for (var i = 1u; i < STATES; i++) {
      c[i - 1u] = c[i];
    }
    c[STATES - 1u] = normals(start_stream(), START_MAPPING, counter).xy;
    counter++;
  }
  return c;
}

// The sizes that put the whole population on `state`, with uniform phases.
fn focused_amplitudes(state: u32) -> Amplitudes {
  var c = normal_amplitudes();
  for (var i = 0u; i < STATES; i++) {
    let population = (f32(i == state) + (mapping_scale() - 1.0) / f32(STATES)) / mapping_scale();
    c[i] = sqrt(population) * select(vec2f(1.0, 0.0), normalize(c[i]), dot(c[i], c[i]) > 1e-30);
  }
  return c;
}
