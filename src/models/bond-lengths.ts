// Whether a geometry can be one of its elements. Most that cannot are in another unit than they were read in.
import { ANGSTROM } from '../numerics/constants.js';
import { median } from '../numerics/numbers.js';
import { byAtom, type Molecule } from './molecule.js';

/** Rough covalent radii in pm, from hydrogen on. */
const RADII =
  `35 28 128 96 84 76 71 66 57 58 166 141 121 111 107 105 102 106 203 176 170 160 153 139 139 132 126 124 132 122
  122 120 119 120 120 116 220 195 190 175 164 154 147 146 142 139 145 144 142 139 139 138 139 140 244 215 207 204 203 201 199
  198 198 196 194 192 192 189 190 187 187 175 170 162 151 144 141 136 136 132 145 146 148 140 150 150`
    .split(/\s+/)
    .map(Number);
const HEAVIER = 190;
/** In place of two radii, so that H₂⁺ at 106 pm has a bond. */
const TWO_HYDROGENS = 0.8 * ANGSTROM;

const NOBLE = [2, 10, 18, 36, 54, 86];

/** As shares of the sum of two radii. Cr₂ has 0.60, and a bond in Å that is read as bohr 0.53. */
const SHORTEST = 0.58;
/** N₂ in bohr that is read as Å has 1.46. */
const LONGEST = 1.4;

/** In a larger cell, most atoms have their neighbours inside it. */
const MOST_ATOMS_WITH_IMAGES = 200;

const MOST_CHECKED = 1000;

interface Contact {
  atoms: [number, number];
  distance: number;
  ratio: number;
}

type Geometry = Pick<Molecule, 'symbols' | 'atomicNumbers' | 'geometry' | 'cell'>;

/** Each atom's closest, for the sizes of the two. */
function contactsOf({ atomicNumbers, geometry, cell }: Geometry): Contact[] {
  const radii = atomicNumbers.map((number) => ((RADII[number - 1] ?? HEAVIER) * ANGSTROM) / 100);
  let shifts = [[0, 0, 0]];
  if (cell && radii.length <= MOST_ATOMS_WITH_IMAGES)
    for (const vector of cell.vectors.filter((_, axis) => cell.periodic[axis]))
      shifts = [0, 1, -1].flatMap((n) => shifts.map((shift) => shift.map((x, k) => x + n * vector[k])));
  const positions = byAtom(geometry);
  return positions.slice(0, MOST_CHECKED).map(([x, y, z], i) => {
    let closest: Contact = { atoms: [i, i], distance: Infinity, ratio: Infinity };
    for (const [n, [dx, dy, dz]] of shifts.entries()) {
      positions.forEach((other, j) => {
        const distance = Math.sqrt(
          (other[0] + dx - x) ** 2 + (other[1] + dy - y) ** 2 + (other[2] + dz - z) ** 2,
        );
        const areHydrogens = atomicNumbers[i] === 1 && atomicNumbers[j] === 1;
        const ratio = distance / (areHydrogens ? TWO_HYDROGENS : radii[i] + radii[j]);
        if (ratio < closest.ratio && (n > 0 || j !== i)) closest = { atoms: [i, j], distance, ratio };
      });
    }
    return closest;
  });
}

/** What is absurd about its bonds, if anything is. Free atoms are `mayBeApart`. */
export function absurdBonds(molecule: Geometry, mayBeApart = false): string | undefined {
  const { symbols, atomicNumbers } = molecule;
  const contacts = contactsOf(molecule)
    .filter(({ ratio }) => ratio < Infinity)
    .sort((a, b) => a.ratio - b.ratio);
  const described = ({ atoms, distance }: Contact): string =>
    `atoms ${atoms.map((i) => `${i} (${symbols[i]})`).join(' and ')} are ${(distance / ANGSTROM).toPrecision(3)} Å apart`;
  if (contacts[0]?.ratio < SHORTEST) return `${described(contacts[0])}, which is too close for a bond`;
  const bonds = contacts.filter(({ atoms }) => !atoms.some((i) => NOBLE.includes(atomicNumbers[i])));
  if (mayBeApart || bonds.length === 0 || median(bonds.map(({ ratio }) => ratio)) < LONGEST) return undefined;
  return `most of its atoms are too far from any other for a bond: ${described(bonds[bonds.length >> 1])}`;
}
