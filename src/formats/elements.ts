// The elements and the masses of their isotopes, in daltons.
import type { elementsAndIsotopes } from 'chemical-elements';
import { InputError } from '../errors.js';
import { chemicalElements } from '../lazy.js';

export interface Atom {
  /** As the periodic table spells it. */
  symbol: string;
  atomicNumber: number;
  /** Set if the label named an isotope, as D and 13C do. */
  massNumber?: number;
}

/** Masses by element symbol, or by the place of an atom counted from 0. A place wins over a symbol. */
export type MassOverrides = Readonly<Record<string, number>>;

const HYDROGEN_ISOTOPES: Record<string, string> = { d: '2H', t: '3H' };

function elementOf({ atomicNumber }: Atom): (typeof elementsAndIsotopes)[number] {
  const { elementsAndIsotopes } = chemicalElements();
  return elementsAndIsotopes[atomicNumber - 1];
}

function isotopeMass(atom: Atom): number | undefined {
  return elementOf(atom).isotopes.find(({ nominal }) => nominal === atom.massNumber)?.mass;
}

/** Finding an element is slow, and a trajectory names the same few in every frame. */
const known = new Map<string, Atom>();

/** Reads a symbol in any case, an atomic number, an isotope (D, T, 13C), or a symbol with a serial number (C12). */
export function parseAtom(label: string): Atom {
  return known.get(label) ?? known.set(label, findAtom(label)).get(label)!;
}

function findAtom(label: string): Atom {
  const { elementsAndIsotopes } = chemicalElements();
  const [, prefix, letters = ''] = /^(\d*)([a-z]+)_?\d*$/.exec(label.toLowerCase()) ?? [];
  if (!prefix && Object.hasOwn(HYDROGEN_ISOTOPES, letters)) return parseAtom(HYDROGEN_ISOTOPES[letters]);
  const element = /^\d+(\.0*)?$/.test(label)
    ? elementsAndIsotopes[Number(label) - 1]
    : elementsAndIsotopes.find(({ symbol }) => symbol.toLowerCase() === letters);
  if (!element) throw new InputError(`unknown element ${JSON.stringify(label)}`);
  const atom = { symbol: element.symbol, atomicNumber: element.number };
  if (!prefix) return atom;
  const isotope = { ...atom, massNumber: Number(prefix) };
  if (isotopeMass(isotope) === undefined) throw new InputError(`unknown isotope ${JSON.stringify(label)}`);
  return isotope;
}

/** The override of each atom, if it has one. One that fits no atom is a mistake. */
function massOverridesByAtom(atoms: readonly Atom[], overrides: MassOverrides): (number | undefined)[] {
  const masses: (number | undefined)[] = [];
  for (const [key, mass] of Object.entries(overrides)) {
    const isPlace = /^\d+$/.test(key);
    const named = isPlace ? undefined : parseAtom(key);
    const places = [...atoms.keys()].filter((i) =>
      named
        ? atoms[i].symbol === named.symbol && atoms[i].massNumber === named.massNumber
        : i === Number(key),
    );
    if (places.length === 0)
      throw new InputError(
        `the molecule has no atom ${key}${isPlace ? `: its ${atoms.length} atoms count from 0` : ''}`,
      );
    for (const i of places) masses[i] = isPlace ? mass : (masses[i] ?? mass);
  }
  return masses;
}

/** Those that a file gives as numbers, or by naming isotopes. */
export function statedMasses(
  atoms: readonly Atom[],
  masses: readonly (number | undefined)[] = [],
): (number | undefined)[] {
  return atoms.map((atom, i) => masses[i] ?? isotopeMass(atom));
}

/** An atom whose file has `stated` no mass, and that names no isotope, is the most abundant one, or else the natural mixture. */
export function massesOf(
  atoms: readonly Atom[],
  unlabelled: 'mainIsotope' | 'naturalMixture',
  overrides: MassOverrides = {},
  stated: readonly (number | undefined)[] = [],
): number[] {
  const given = massOverridesByAtom(atoms, overrides);
  return atoms.map((atom, i) => {
    const { mass: mixture, monoisotopicMass: main } = elementOf(atom);
    const mass =
      given[i] ?? stated[i] ?? isotopeMass(atom) ?? (unlabelled === 'mainIsotope' ? main : mixture);
    if (!mass) throw new InputError(`${atom.symbol} has no natural isotope: give its mass`);
    return mass;
  });
}
