import type { Structure } from '../formats/structure.js';
import { cartesianPosition, type Molecule } from '../models/molecule.js';
import { DALTON } from '../numerics/constants.js';

/** The molecule at a position in its model's coordinates. */
export function structureAt(molecule: Molecule, position: readonly number[]): Structure {
  const { symbols, atomicNumbers, masses, charge, multiplicity, cell } = molecule;
  return {
    atoms: symbols.map((symbol, i) => ({ symbol, atomicNumber: atomicNumbers[i] })),
    geometry: cartesianPosition(molecule, position),
    masses: masses.map((mass) => mass / DALTON),
    charge,
    multiplicity,
    cell,
  };
}
