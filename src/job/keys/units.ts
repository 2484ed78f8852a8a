import { InputError, unknownName } from '../../errors.js';
import {
  ANGSTROM,
  DALTON,
  EV_PER_HARTREE,
  FEMTOSECOND,
  WAVENUMBERS_PER_HARTREE,
} from '../../numerics/constants.js';

export type Dimension =
  | 'energy'
  | 'time'
  | 'length'
  | 'mass'
  | 'momentum'
  | 'inverse length'
  | 'inverse area'
  | 'temperature'
  | 'angle'
  | 'rate'
  | 'velocity'
  | 'force'
  | 'force constant'
  | 'pure number';

// CODATA 2018.
const EV = 1 / EV_PER_HARTREE;
const JOULE = EV / 1.602176634e-19;
const WAVENUMBER = 1 / WAVENUMBERS_PER_HARTREE;
const KILOJOULE_PER_MOLE = 1 / 2625.4996394799;
export const KELVIN = 3.166811563455557e-6;

const LENGTHS = { bohr: 1, angstrom: ANGSTROM, Å: ANGSTROM, nm: 10 * ANGSTROM, pm: ANGSTROM / 100 };

function inverseLengths(power: number): Record<string, number> {
  return Object.fromEntries(
    Object.entries(LENGTHS).map(([unit, size]) => [`${unit}^-${power}`, size ** -power]),
  );
}

function withAngstrom(spell: (angstrom: string) => string, size: number): Record<string, number> {
  return { [spell('angstrom')]: size, [spell('Å')]: size };
}

/** Each unit in atomic units. */
const UNITS: Record<Dimension, Record<string, number>> = {
  energy: {
    hartree: 1,
    Eh: 1,
    rydberg: 0.5,
    Ry: 0.5,
    eV: EV,
    meV: EV / 1000,
    keV: 1e3 * EV,
    MeV: 1e6 * EV,
    'cm^-1': WAVENUMBER,
    'kJ/mol': KILOJOULE_PER_MOLE,
    'kcal/mol': 4.184 * KILOJOULE_PER_MOLE,
  },
  time: { as: FEMTOSECOND / 1000, fs: FEMTOSECOND, ps: 1000 * FEMTOSECOND },
  length: LENGTHS,
  mass: { u: DALTON, amu: DALTON, Da: DALTON },
  momentum: {},
  'inverse length': inverseLengths(1),
  'inverse area': inverseLengths(2),
  // As the energy kT.
  temperature: { K: KELVIN },
  angle: { rad: 1, deg: Math.PI / 180 },
  rate: { 'as^-1': 1000 / FEMTOSECOND, 'fs^-1': 1 / FEMTOSECOND, 'ps^-1': 1e-3 / FEMTOSECOND },
  velocity: {
    'm/s': (1e-5 * ANGSTROM) / FEMTOSECOND,
    ...withAngstrom((unit) => `${unit}/fs`, ANGSTROM / FEMTOSECOND),
    ...withAngstrom((unit) => `${unit}/ps`, ANGSTROM / FEMTOSECOND / 1000),
    'nm/ps': ANGSTROM / FEMTOSECOND / 100,
  },
  force: withAngstrom((unit) => `eV/${unit}`, EV / ANGSTROM),
  'force constant': {
    'N/m': (1e-20 * JOULE) / ANGSTROM ** 2,
    ...withAngstrom((unit) => `eV/${unit}^2`, EV / ANGSTROM ** 2),
  },
  'pure number': {},
};

const ATOMIC_UNITS = ['', 'au', 'a.u.'];
const QUANTITY = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?)\s*([\p{L}].*)?$/iu;

/** One spelling for cm⁻¹, cm-1, 1/cm and cm^-1, and for the several code points of Å and of the minus sign. */
function normalised(text: string): string {
  return text
    .replace(/⁻/g, '^-')
    .normalize('NFKC')
    .replace(/−/g, '-')
    .replace(/(?<=\p{L}{2}|Å)-(\d)\s*$/u, '^-$1')
    .replace(
      /(?<=[\d.])(?:\s+1)?\s*\/\s*(\p{L}+)(?:\^?(\d))?\s*$/iu,
      (_, unit, power = '1') => ` ${unit}^-${power}`,
    )
    .trim();
}

/** A number with a unit, such as "0.25 fs", in atomic units. Without a `dimension`, any unit will do. */
export function parseQuantity(text: string, dimension?: Dimension): number {
  const [, digits, unit = ''] = QUANTITY.exec(normalised(text)) ?? [];
  if (digits === undefined) {
    const hint = /\d,\d/.test(text) ? '. Write decimals with a point, and no comma between thousands' : '';
    throw new InputError(`${JSON.stringify(text)} is not a number, or a number with a unit${hint}`);
  }
  const value = Number(digits.replace(/d/i, 'e'));
  if (ATOMIC_UNITS.includes(unit)) return value;
  // Whole words may be capitalised. Symbols may not: MeV is not meV.
  const key = unit.replace(/^(hartree|rydberg|bohr|angstrom)/i, (word) => word.toLowerCase());
  const found = Object.entries(UNITS).find(([, units]) => Object.hasOwn(units, key));
  if (!found) {
    const known = (dimension ? [UNITS[dimension]] : Object.values(UNITS)).flatMap((units) =>
      Object.keys(units),
    );
    throw new InputError(unknownName('unit', unit, [...known, 'au']));
  }
  const isThermalEnergy = dimension === 'temperature' && found[0] === 'energy';
  if (dimension && found[0] !== dimension && !isThermalEnergy)
    throw new InputError(`${unit} is a unit of ${found[0]}, not of ${dimension}`);
  return value * found[1][key];
}
