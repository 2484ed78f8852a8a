# Landau-Zener hopping from S2, started from the Wigner distribution: hopswarm run 2-dynamics.yaml --out swarm
model:
  engine: { name: nwchem, method: cis, basis: 6-31g }
  states: 3
  molecule: { file: modes/frequencies.json, charge: 1 }
method: lzbl
initial: { wigner: { temperature: 0 K }, state: { adiabatic: 2 } }
timestep: 0.25 fs
until: { time: 25 fs }
every: 0.25 fs
trajectories: 8
record: { trajectories: 8 }
observe: [adiabaticPopulation, totalEnergy]
seed: 1
