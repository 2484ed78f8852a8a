"""Serves any ASE calculator to hopswarm.

usage: python3 ase_engine.py MODULE.CLASS [KEYWORDS_AS_JSON], as in ase.calculators.emt.EMT
"""
import importlib
import json
import sys

from ase import Atoms
from ase.units import Bohr, Hartree

module, name = sys.argv[1].rsplit(".", 1)
keywords = json.loads(sys.argv[2]) if len(sys.argv) > 2 else {}
calculator = getattr(importlib.import_module(module), name)(**keywords)

for line in sys.stdin:
    request = json.loads(line)
    x = request["position"]
    atoms = Atoms(request["symbols"], [x[k : k + 3] for k in range(0, len(x), 3)])
    atoms.positions *= Bohr
    atoms.info.update(charge=request["charge"], spin=request["multiplicity"])
    atoms.calc = calculator
    gradient = -atoms.get_forces() * Bohr / Hartree
    energy = atoms.get_potential_energy() / Hartree
    print(json.dumps({"id": request["id"], "energies": [energy], "gradients": [gradient.tolist()]}), flush=True)
