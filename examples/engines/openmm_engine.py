"""Serves an OpenMM force field to hopswarm.

usage: python3 openmm_engine.py SYSTEM.xml
       python3 openmm_engine.py TOPOLOGY.pdb FORCE_FIELD.xml...
"""
import json
import sys

import openmm
from openmm import app, unit

BOHR = 0.0529177210903  # nm
HARTREE = 2625.4996394799  # kJ/mol

symbols = None
if sys.argv[1].endswith(".xml"):
    with open(sys.argv[1]) as file:
        system = openmm.XmlSerializer.deserialize(file.read())
else:
    topology = app.PDBFile(sys.argv[1]).topology
    symbols = [atom.element.symbol for atom in topology.atoms()]
    system = app.ForceField(*sys.argv[2:]).createSystem(topology, rigidWater=False, removeCMMotion=False)
particles = range(system.getNumParticles())
if system.getNumConstraints() > 0 or any(map(system.isVirtualSite, particles)):
    sys.exit("The system has constraints or virtual sites, which hopswarm's steps would not keep.")

nonbonded = [force for force in system.getForces() if isinstance(force, openmm.NonbondedForce)]
charge = sum(force.getParticleParameters(i)[0] / unit.elementary_charge for force in nonbonded for i in particles)

# Reference is the platform that works in double precision everywhere. The integrator takes no step.
context = openmm.Context(system, openmm.VerletIntegrator(1), openmm.Platform.getPlatformByName("Reference"))

for line in sys.stdin:
    request = json.loads(line)
    if symbols and symbols != request["symbols"]:
        sys.exit(f"The atoms of {sys.argv[1]} are not those of the molecule: {request['symbols']}")
    if nonbonded and request.get("part") != "mm" and request.get("charge") and abs(request["charge"] - charge) > 0.5:
        sys.exit(f"The force field's charges add up to {charge:.2f}, but the molecule's charge is {request['charge']}")
    if any(request.get("cell", {}).get("periodic", [])):
        if not (system.usesPeriodicBoundaryConditions() and all(request["cell"]["periodic"])):
            sys.exit("A cell must be periodic along all its vectors, and needs a serialised System that is periodic")
        context.setPeriodicBoxVectors(*(openmm.Vec3(*vector) * BOHR for vector in request["cell"]["vectors"]))
    x = [BOHR * value for value in request["position"]]
    context.setPositions([x[k : k + 3] for k in range(0, len(x), 3)])
    state = context.getState(getEnergy=True, getForces=True)
    energy = state.getPotentialEnergy().value_in_unit(unit.kilojoule_per_mole) / HARTREE
    forces = state.getForces(asNumpy=True).value_in_unit(unit.kilojoule_per_mole / unit.nanometer)
    gradient = -forces * BOHR / HARTREE
    print(json.dumps({"id": request["id"], "energies": [energy], "gradients": [gradient.tolist()]}), flush=True)
