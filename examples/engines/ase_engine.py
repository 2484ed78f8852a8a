"""Serves any ASE calculator to hopswarm, with the job's cell, charge and multiplicity.

usage: python3 ase_engine.py MODULE.CLASS [KEYWORDS_AS_JSON], as in ase.calculators.emt.EMT
"""
from __future__ import annotations

import importlib
import json
import sys
from typing import Any

import numpy as np
from ase import Atoms
from ase.units import Bohr, Hartree

# ASE has no one way to pass a charge and a spin. These calculators take keywords. The others are given initial charges
# and magnetic moments, and `info`, and must show that they use them.
KEYWORDS = {
    "NWChem": ("charge", None),
    "Gaussian": ("charge", "mult"),
    "ORCA": ("charge", "mult"),
    "Psi4": ("charge", "multiplicity"),
    "QChem": ("charge", "multiplicity"),
}
CHARGE_NAMES = {"charge", "icharg", "total charge", "tot_charge"}
MULTIPLICITY_NAMES = {"mult", "multiplicity"}
# The user who gives one of these has seen to it in the calculator's own terms.
OTHER_CHARGE_NAMES = {"nelect"}
OTHER_SPIN_NAMES = {"nopen", "uhf", "spin", "nupdown", "tot_magnetization"}
NOT_PERIODIC = {"GAMESSUS", "ORCA", "Psi4", "QChem"}

module, name = sys.argv[1].rsplit(".", 1)
keywords: dict[str, Any] = json.loads(sys.argv[2]) if len(sys.argv) > 2 else {}
Calculator = getattr(importlib.import_module(module), name)


def given(names: set[str], group: dict[str, Any] = keywords) -> Any:
    """The value of one of these keywords, at any depth."""
    for key, value in group.items():
        found = given(names, value) if isinstance(value, dict) else value if key.lower() in names else None
        if found is not None:
            return found
    return None


def atoms_for(request: dict[str, Any], charge: int, multiplicity: int) -> Atoms:
    atoms = Atoms(request["symbols"], np.reshape(request["position"], (-1, 3)) * Bohr)
    if "cell" in request:
        atoms.cell = np.array(request["cell"]["vectors"]) * Bohr
        atoms.pbc = request["cell"]["periodic"]
    atoms.info.update(charge=charge, spin=multiplicity)
    # All on one atom, since calculators truncate the sums.
    first = np.eye(1, len(atoms))[0]
    if charge != 0:
        atoms.set_initial_charges(charge * first)
    # Given moments, ASE's Psi4 forgets its multiplicity.
    if multiplicity > 1 and name != "Psi4" and given(OTHER_SPIN_NAMES) is None:
        atoms.set_initial_magnetic_moments((multiplicity - 1) * first)
    return atoms


def calculator_for(charge: int, multiplicity: int) -> Any:
    charge_key, multiplicity_key = KEYWORDS.get(name, (None, None))
    own: dict[str, Any] = {}
    if charge_key and charge != 0:
        own[charge_key] = charge
    if multiplicity_key and multiplicity > 1:
        own[multiplicity_key] = multiplicity
    if name == "Psi4" and multiplicity > 1:
        own["reference"] = "uhf"
    return Calculator(**{**own, **keywords, **({"charge": charge} if "charge" in keywords else {})})


def energy_with(request: dict[str, Any], charge: int, multiplicity: int) -> float:
    """NaN if the calculator cannot do it, which also shows that it has taken note."""
    try:
        trial = calculator_for(charge, multiplicity)
        return float(trial.get_potential_energy(atoms_for(request, charge, multiplicity)))
    except Exception:
        return float("nan")


def electrons_of(request: dict[str, Any]) -> tuple[int, int]:
    """The charge and multiplicity to pass on. Exits unless those that the molecule states reach the calculator."""
    charge, multiplicity = request["charge"], request["multiplicity"]
    own_charge, own_multiplicity = given(CHARGE_NAMES), given(MULTIPLICITY_NAMES)
    if charge != 0 and own_charge not in (None, charge):
        sys.exit(f"The keywords give a charge of {own_charge}, but the molecule's is {charge}")
    if multiplicity > 2 and own_multiplicity not in (None, multiplicity):
        sys.exit(f"The keywords give a multiplicity of {own_multiplicity}, but the molecule's is {multiplicity}")
    # The lowest multiplicity is only a default. It does not hold for another charge, or for a crystal.
    if multiplicity == 2 and charge == 0 and (own_charge or "cell" in request):
        multiplicity = 1
    charge = charge or own_charge or 0
    if request.get("part") == "mm":
        return charge, multiplicity

    def is_ignored(other_charge: int, other_multiplicity: int) -> bool:
        change = energy_with(request, charge, multiplicity) - energy_with(request, other_charge, other_multiplicity)
        return abs(change) < 1e-6

    # A calculator may accept a keyword that it does not know, so one that is plainly named is tried too.
    has_charge = name in KEYWORDS or given((CHARGE_NAMES - {"charge"}) | OTHER_CHARGE_NAMES) is not None
    if charge != 0 and not has_charge and is_ignored(charge - 2 * int(np.sign(charge)), multiplicity):
        sys.exit(f"{name} takes no note of the charge of {charge}. Use its own keyword, if it has one")
    has_spin = KEYWORDS.get(name, (None, None))[1] or given(MULTIPLICITY_NAMES | OTHER_SPIN_NAMES) is not None
    if multiplicity > 2 and not has_spin and is_ignored(charge, multiplicity - 2):
        sys.exit(f"{name} takes no note of the multiplicity of {multiplicity}. Use its own keyword, if it has one")
    return charge, multiplicity


calculator = None
for line in sys.stdin:
    request = json.loads(line)
    if calculator is None:
        if name in NOT_PERIODIC and any(request.get("cell", {}).get("periodic", [])):
            sys.exit(f"{name} is for isolated molecules, but the job or the molecule's file has a periodic cell")
        electrons = electrons_of(request)
        calculator = calculator_for(*electrons)
    atoms = atoms_for(request, *electrons)
    atoms.calc = calculator
    gradient = -atoms.get_forces() * Bohr / Hartree
    energy = atoms.get_potential_energy()
    # With smeared occupations, the forces are those of the free energy.
    energy = getattr(calculator, "results", {}).get("free_energy") or energy
    print(json.dumps({"id": request["id"], "energies": [energy / Hartree], "gradients": [gradient.tolist()]}), flush=True)
