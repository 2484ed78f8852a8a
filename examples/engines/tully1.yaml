# Fewest switches on a model that another program evaluates. With `model: tully1`, the trajectories are the same.
model:
  engine: { name: program, command: [python3, tully1.py], gives: [diabatic] }
  states: 2
  coordinates: [x]
  mass: 2000
method: fssh
initial: { position: -6, momentum: 15 }
timestep: 10
until: { outside: [-5, 5] }
trajectories: 64
seed: 1
