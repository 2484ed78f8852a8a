# Two wells with a barrier of 40 kT. Every walker starts in the left one; tempering finds that the right one holds 27%.
task: sample
model:
  coordinates: [x]
  mass: 2000
  potential: [[0.04 * (x^2 - 1)^2 + 0.0005 * x]]
temperature: 0.001 hartree
start: -1
tempering: { replicas: 4, hottest: 30 }
walkers: 128
warmup: 200
steps: 800
observe: [potentialEnergy, { name: right, formula: x > 0 }]
seed: 1
