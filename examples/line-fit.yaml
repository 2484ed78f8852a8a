# A straight line through five points whose scatter is unknown. The slope is 1.99 and the intercept 1.04.
task: sample
density:
  parameters: { slope: 1, intercept: 0, sigma: 0.3 }
  definitions:
    squares: >-
      (1.1 - intercept)^2 + (2.9 - intercept - slope)^2 + (5.2 - intercept - 2 * slope)^2
      + (6.8 - intercept - 3 * slope)^2 + (9.1 - intercept - 4 * slope)^2
  log: -squares / (2 * sigma^2) - 6 * log(sigma) # with a prior of 1 / sigma
bounds: { sigma: [0, 0.6] }
sampler: differential-evolution
walkers: 128
steps: converged
seed: 1
