# One water molecule on xtb, beside another on a force field.
model:
  engine:
    name: qmmm
    atoms: [0, 1, 2]
    qm: xtb
    mm: { name: program, command: [python3, openmm_engine.py, water-dimer.pdb, tip3p.xml] }
    mmRegion: { name: program, command: [python3, openmm_engine.py, water.pdb, tip3p.xml] }
  molecule: water-dimer.xyz
method: classical
initial: { boltzmann: { temperature: 300 K } }
timestep: 0.25 fs
until: { time: 10 fs }
every: 0.25 fs
trajectories: 1
observe: [kineticEnergy, totalEnergy]
seed: 1
