// A molecule and its coordinates → the motions that the forward model applies.
import { InputError } from '../../../errors.js';
import {
  applyMotion,
  molecularFrame,
  positionsAt,
  type Motion,
  type Structure,
} from '../../../models/diffraction/geometry.js';
import { between, rotated, unit, type Vector } from '../../../models/diffraction/vectors.js';
import { cross, norm } from '../../../numerics/numbers.js';
import { measureCoordinate, type Molecule } from './coordinates.js';
import { widthName, type Parameter } from './prior.js';

const ORDER_OF_KINDS = ['dihedral', 'angle', 'bond'];

/** In Å or radians: what the rounding of an XYZ file cannot tell from 0. */
const XYZ_RESOLUTION = 1e-3;
/** Wider angles rest here instead, where f32 finds their plane precisely. */
const WIDEST_REST = Math.PI - 0.3;

type NamedMotion = Omit<Motion, 'rest'> & { name: string };

function isStraight(positions: readonly Vector[], atoms: readonly number[]): boolean {
  return Math.sin(measureCoordinate(positions, atoms)) < XYZ_RESOLUTION;
}

/** The positions with an angle bent, if it is nearly straight. */
function bendIfStraight(positions: Vector[], motion: NamedMotion): Vector[] {
  const change = WIDEST_REST - measureCoordinate(positions, motion.atoms);
  if (!isStraight(positions, motion.atoms))
    return change < 0 ? applyMotion(positions, motion, change) : positions;
  const [a, b] = motion.atoms.map((atom) => positions[atom]);
  const line = unit(between(b, a));
  if (positions.some((r) => norm(cross(line, between(b, r))) > 10 * XYZ_RESOLUTION))
    throw new InputError(
      `${motion.name} is straight, so the way that it bends is not defined. Bend it a little in the XYZ file`,
    );
  // A linear molecule bends alike in every plane.
  const axis = unit(cross(line, Math.abs(line[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  return positions.map((r, atom) => (motion.moves.includes(atom) ? rotated(r, b, axis, change) : r));
}

/** Each coordinate must follow its own parameter, and no other. */
function checkIndependent(structure: Structure, names: readonly string[]): void {
  const { motions } = structure;
  const missedCoordinates = (changed: (n: number) => boolean): number[] => {
    const values = motions.map(({ rest }, n) => rest + (changed(n) ? 0.1 + 0.1 / (n + 2) : 0));
    const positions = positionsAt(structure, values);
    return [...motions.keys()].filter(
      (n) => Math.abs(Math.sin((measureCoordinate(positions, motions[n].atoms) - values[n]) / 2)) > 1e-7,
    );
  };
  motions.forEach(({ atoms, moves }, n) => {
    const missed = missedCoordinates((other) => other === n);
    if (missed.includes(n))
      throw new InputError(
        `moving atoms ${moves.join(', ')} does not set ${names[n]}. Move atom ${atoms.at(-1)} with its group, and not atom ${atoms[0]}`,
      );
    if (missed.length > 0)
      throw new InputError(
        `changing ${names[n]} (atoms ${atoms.join(', ')}) also changes ${names[missed[0]]}. Choose coordinates, or "moves", that leave each other alone`,
      );
  });
  const [missed] = missedCoordinates(() => true);
  if (missed !== undefined) throw new InputError(`the other coordinates together change ${names[missed]}`);
}

export function structureOf(molecule: Molecule, parameters: readonly Pick<Parameter, 'name'>[]): Structure {
  const { masses, coordinates } = molecule;
  const names = parameters.map(({ name }) => name);
  const named = coordinates
    .flatMap(({ name, kind, copies }): NamedMotion[] => {
      const width = names.includes(widthName(name)) ? names.indexOf(widthName(name)) : undefined;
      return copies.map((copy) => ({ name, kind, ...copy, mean: names.indexOf(name), width }));
    })
    .sort((a, b) => ORDER_OF_KINDS.indexOf(a.kind) - ORDER_OF_KINDS.indexOf(b.kind));
  molecule.positions.forEach((r, i) => {
    const twin = molecule.positions.findIndex((other) => norm(between(r, other)) < XYZ_RESOLUTION);
    if (twin < i) throw new InputError(`atoms ${twin} and ${i} are in the same place`);
  });
  for (const { name, atoms } of named.filter(({ kind }) => kind === 'dihedral'))
    if ([atoms.slice(0, 3), atoms.slice(1)].some((three) => isStraight(molecule.positions, three)))
      throw new InputError(`${name} is not defined, since three of its atoms are in line`);
  const bent = named.filter(({ kind }) => kind === 'angle').reduce(bendIfStraight, molecule.positions);
  const positions = molecularFrame(bent, masses).positions;
  const motions = named.map(({ kind, atoms, moves, mean, width }) => ({
    kind,
    atoms,
    moves,
    mean,
    width,
    rest: measureCoordinate(positions, atoms),
  }));
  const structure = { positions, masses, motions };
  checkIndependent(
    structure,
    named.map(({ name }) => name),
  );
  return structure;
}
