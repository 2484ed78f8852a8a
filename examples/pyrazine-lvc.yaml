# Pyrazine from its bright S2 state, in SHARC's format. The three modes 6a, 10a and 1 are q9, q13 and q17.
# Frequencies and couplings: Schneider and Domcke, Chem. Phys. Lett. 150, 235 (1988), as the WavePacket 5.3 demo has them.
# The geometry and the shapes of the modes are from `xtb --ohess` (GFN2, 6.5.1). The dipole only marks S2 as the bright state.
model: { file: pyrazine/LVC.template }
method: { name: fssh, decoherence: energy-based }
initial: { wigner: { temperature: 0 K }, state: { diabatic: 2 } }
timestep: 0.1 fs
until: { time: 120 fs }
every: 1 fs
trajectories: 2000
observe:
  - adiabaticPopulation
  - diabaticPopulation
  - { name: CN, bond: [0, 1] }
  - { name: CNC, angle: [1, 0, 5] }
record: { trajectories: 2 }
seed: 1
