# The test case of Hegazy et al., Commun. Phys. 6, 325 (2023): all six parameters of a normal density of geometries.
task: diffraction
molecule: ../no2.xyz
probe: { electrons: 3.7 MeV }
alignment: { file: no2-alignment.csv }
simulate:
  truth: { d1: 1.35 Å, sd_d1: 0.03 Å, d2: 1.05 Å, sd_d2: 0.02 Å, angle: 2.34, sd_angle: 0.01 }
  errors: { name: counting, signalToNoise: 400, times: { from: 16 ps, to: 20 ps, points: 25 } }
density: normal
walkers: 128
seed: 1
