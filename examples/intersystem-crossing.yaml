# Intersystem crossing from the bright S1 state of a bent triatomic: 3 singlets and 3 triplets, in SHARC's format.
# The molecule has the shape and the symmetry of SeO2, but all its parameters are invented. Do not cite its numbers.
model: { file: triatomic/LVC.template, spinOrbit: true }
method: { name: fssh, decoherence: energy-based-populations }
initial: { wigner: { temperature: 0 K }, state: { mch: 1 } }
timestep: 0.25 fs
until: { time: 300 fs }
every: 2 fs
trajectories: 1000
observe: [multiplicityPopulation, mchPopulation]
seed: 1
