# A hot electron cools down a ladder of four states. The series is made up, in Libra's text format: 30 steps in which
# the energies and the couplings between neighbours are sines.
task: nbra
hamiltonians: { directory: nbra-series, prefix: Hvib_ }
timestep: 1 fs
method: msdm
temperature: 300 K
initial: { state: 3, starts: [0, 5, 10, 15] }
until: { time: 15 fs }
relaxation: { from: [3] }
trajectories: 500
seed: 1
