/** The f64 form of a density. */
export interface LogDensity {
  /** Called only inside the bounds. −∞ means a density of 0; NaN or +∞ stops the run. */
  at(x: Float64Array): number;
  /** As `at`, and fills in the gradient. */
  withGradient?(x: Float64Array, gradient: Float64Array): number;
}
