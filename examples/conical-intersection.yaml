# A model typed as formulas: two states that meet in a cone, with a tuning mode x and a coupling mode y.
model:
  coordinates: [x, y]
  mass: [20000, 6667]
  parameters: { kx: 0.02, ky: 0.1, shift: 0.5, slope: 0.01 }
  definitions: { well: 0.5 * ky * y^2 }
  potential:
    - [0.5 * kx * (x - shift)^2 + well, slope * y]
    - [slope * y, 0.5 * kx * (x + shift)^2 + well]
method: { name: fssh, frustrated: reverse }
initial: { position: [-1.5, 0.15], momentum: [0, 0], state: { adiabatic: 1 } }
timestep: 0.05 fs
until: { time: 150 fs }
every: 1 fs
trajectories: 10000
observe: [adiabaticPopulation, position, totalEnergy, hops]
seed: 1
