# Path-integral Monte Carlo of the H2 stretch. The total energy nears the zero-point energy, 0.00987, as beads are added.
task: sample
model: { name: morse, depth: 0.1744, range: 1.028, equilibrium: 1.401, mass: 918.6 }
temperature: 1000 K
beads: 24
bounds: { x: [0, 5] } # without a wall, a Morse bond has no thermal distribution
sampler: metropolis
walkers: 128
warmup: 200
steps: 600
seed: 1
