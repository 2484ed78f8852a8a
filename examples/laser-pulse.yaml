# A short pulse excites the molecule of intersystem-crossing.yaml from its ground state, through the template's dipoles.
# All its parameters are invented. The pulse is resonant with S1, and polarised along its transition dipole.
model: { file: triatomic/LVC.template, spinOrbit: true }
method: { name: fssh, decoherence: energy-based-populations }
initial: { wigner: { temperature: 0 K }, state: { adiabatic: 0 } }
field:
  formula: amplitude * exp(-((t - centre) / width)^2) * cos(photon * (t - centre))
  parameters: { amplitude: 0.01, centre: 15 fs, width: 5 fs, photon: 3.9 eV }
  polarisation: [1, 0, 0]
  substeps: 2 # enough with 10 steps in each optical cycle
timestep: 0.1 fs
until: { time: 60 fs }
every: 1 fs
trajectories: 1000
observe: [multiplicityPopulation, mchPopulation]
seed: 1
