# Transmission through Tully's dual avoided crossing, against momentum. The upper state shows Stückelberg oscillations.
model: tully2
method: fssh
initial: { position: -12, state: { adiabatic: 0 } }
timestep: 1
until: { outside: [-10, 10] }
trajectories: 20000
observe: [scattering]
sweep:
  initial.momentum: { from: 9, to: 49, step: 2 }
seed: 1
