# H2 in v = 1 and J = 2 hits a soft, flat wall. Each atom is repelled on its own, so the collision turns translation
# into rotation and vibration. The report shows the final states, the energies and the outgoing angle.
model:
  coordinates: [x0, y0, z0, x1, y1, z1]
  mass: 1.008 u
  parameters: { depth: 4.746 eV, range: 1.028, equilibrium: 1.401, wall: 20 eV, steepness: 1.6 }
  definitions:
    r: sqrt((x0 - x1)^2 + (y0 - y1)^2 + (z0 - z1)^2)
  potential:
    - [
        'depth * (1 - exp(-range * (r - equilibrium)))^2 + wall * (exp(-steepness * z0) + exp(-steepness * z1))',
      ]
method: classical
initial: { diatomic: { v: 1, J: 2, energy: 1.5 eV, angle: 30 deg, height: 9 } }
timestep: 2
until: { when: (z0 + z1) / 2 > 9.5 }
trajectories: 5000
observe:
  - quantumNumbers
  - outgoingAngle
  - { name: degrees, formula: outgoingAngle * 180 / pi, histogram: { from: 20, to: 60, bins: 40 } }
seed: 1
