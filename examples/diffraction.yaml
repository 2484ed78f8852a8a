# Simulate noisy electron diffraction of a distorted NO2, and retrieve its geometry from that of the ground state.
task: diffraction
molecule: no2.xyz
probe: { electrons: 3.7 MeV }
simulate:
  truth: { d1: 1.35 Å, d2: 1.05 Å, angle: 2.34 }
  q: { from: 0.5 Å^-1, to: 10 Å^-1, points: 40 }
  errors: { name: constant, sigma: 0.1 }
  noise: true
walkers: 64
seed: 1
