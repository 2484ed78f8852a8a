import constants::{HARMONICS, TOP, TOP_K};
import molecule::{HARMONIC_K, HARMONIC_L};

// A number for each row (L, 0, K) of the coefficients.
alias Harmonics = array<f32, HARMONICS>;

// T_LK(u) = √((L−K)!/(L+K)!) P_L^(K)(u_z) Re (u_x + i u_y)^K. The compiler drops whatever no row needs.
fn harmonics_of(u: vec3f) -> Harmonics {
  var values: Harmonics;
  // The sectoral term, l = k, with its normalisation.
  var sectoral = vec2f(1.0, 0.0);
  for (var k = 0u; k < TOP_K + 1u; k++) {
    var lower = 0.0;
    var value = sectoral.x;
    for (var l = k; l < TOP + 1u; l++) {
      for (var n = 0u; n < HARMONICS; n++) {
        if (HARMONIC_L[n] == l && HARMONIC_K[n] == k) {
          values[n] = value;
        }
      }
      let above = inverseSqrt(f32((l + 1u) * (l + 1u) - k * k));
      let next = (f32(2u * l + 1u) * above) * u.z * value - (sqrt(f32(l * l - k * k)) * above) * lower;
      lower = value;
      value = next;
    }
    sectoral = sqrt(f32(2u * k + 1u) / f32(2u * k + 2u))
      * vec2f(sectoral.x * u.x - sectoral.y * u.y, sectoral.x * u.y + sectoral.y * u.x);
  }
  return values;
}
