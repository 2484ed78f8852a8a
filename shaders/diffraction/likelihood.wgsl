import constants::{BANDS, BAND_RINGS, ELEMENTS, HARMONICS};
import package::diffraction::coefficients::{Theta, band_coefficients, node_geometry, ring_word};

// −χ²/2. Integrating over a scale with a flat prior leaves that at the best scale, less ½ ln Σ (C/σ)².
//
// The host has divided the data by a scale near the best, so the residuals are small and their sums do not cancel.
fn log_likelihood(theta: Theta) -> f32 {
  var misfit = 0.0;
  var overlap = 0.0;
  var signal = 0.0;
  let first = node_geometry(theta, 0u);
  for (var band = 0u; band < BANDS; band++) {
    let model = band_coefficients(theta, first, band);
    for (var ring = 0u; ring < BAND_RINGS; ring++) {
      for (var n = 0u; n < HARMONICS; n++) {
        // A row's words are its whitened datum and its weights: 1/σ, or one for each row up to itself.
        @if(CORRELATED) let at = 1u + ELEMENTS + n * (n + 3u) / 2u;
        @else let at = 1u + ELEMENTS + 2u * n;
        @if(CORRELATED) let own_weight = at + 1u + n;
        @else let own_weight = at + 1u;
        var expected = ring_word(ring, own_weight) * model[ring][n];
        @if(CORRELATED) {
          for (var k = 0u; k < n; k++) {
            expected += ring_word(ring, at + 1u + k) * model[ring][k];
          }
        }
        let residual = ring_word(ring, at) - expected;
        misfit += residual * residual;
        overlap += residual * expected;
        signal += expected * expected;
      }
    }
    // This keeps the loop from being unrolled.
    continue;
  }
  @if(MARGINALISED) {
    signal = max(signal, 1e-30);
    misfit += log(signal) - overlap * (overlap / signal);
  }
  return -0.5 * misfit;
}
