# Four approximations beside the quantum answer, for a packet that is partly reflected on Tully's model 3.
model: tully3
method: [fssh, afssh, mash, ehrenfest, exact]
initial: { position: -16, momentum: 12, width: 0.8 }
timestep: 10
until: { time: 6000 }
every: 100
trajectories: 2000
observe: [adiabaticPopulation]
seed: 1
