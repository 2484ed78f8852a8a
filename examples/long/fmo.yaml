# Energy transfer through the seven sites of the FMO complex, each with a bath of 60 modes.
model: fmo
method: multistate-mash
initial: { boltzmann: { temperature: 77 K }, state: { diabatic: 0 } }
timestep: 0.5 fs
until: { time: 600 fs }
every: 10 fs
trajectories: 2000
observe: [diabaticPopulation]
seed: 1
