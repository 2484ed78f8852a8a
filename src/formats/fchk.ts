// Gaussian's formatted checkpoint, in atomic units and daltons.
import { InputError, located } from '../errors.js';
import { checkLimit } from '../limits.js';
import { times } from '../numerics/numbers.js';
import { parseAtom } from './elements.js';
import { fixedNumbers, fromTriangle, GHOSTS } from './logs.js';
import { cellOf, checkAtomCount, type Structure } from './structure.js';
import { checkLastNumber } from './words.js';

export function isFchk(text: string): boolean {
  return /^[ \t]*Number\s+of\s+atoms\s+I\s+\d+/im.test(text);
}

/** The numbers of a field, which must be `size` if that is given. */
function field(text: string, name: string, size?: number): number[] | undefined {
  const heading = new RegExp(
    `^[ \\t]*${name.replaceAll(' ', '\\s+')}\\s+[IR]\\s+(?:N=\\s*(\\d+))?`,
    'im',
  ).exec(text);
  if (!heading) return undefined;
  const rest = text.slice(heading.index + heading[0].length);
  const end = rest.search(/\n[ \t]*[a-z]/i);
  // Fortran drops the E of an exponent that has three digits.
  const body = (end < 0 ? rest : rest.slice(0, end)).replace(/(\.\d+)([+-]\d{3})(?![\d.])/g, '$1E$2');
  return located(name, () => {
    const values = fixedNumbers(body, Number(heading[1] ?? 1));
    if (end < 0 && /\S$/.test(body)) checkLastNumber(body.slice(-60).trim().split(/\s+/).slice(-2));
    if (values.length !== (size ?? values.length))
      throw new InputError(`expected ${size} numbers, not ${values.length}`);
    return values;
  });
}

export function parseFchk(text: string): Structure {
  const needed = (name: string, size?: number): number[] => {
    const values = field(text, name, size);
    if (values) return values;
    throw new InputError(`it has no "${name}". It may be cut short`);
  };
  const [count] = needed('Number of atoms', 1);
  checkAtomCount(count);
  const size = 3 * count;
  const isFrequencyJob = /^[ \t]*Freq\b.*\s+Number\s+of\s+atoms/im.test(text.slice(0, 1000));
  if (isFrequencyJob) checkLimit('coordinates in a Hessian', size);
  const numbers = needed('Atomic numbers', count);
  const nuclearCharges = field(text, 'Nuclear charges', count);
  const isReal = numbers.map((number, i) => number > 0 && nuclearCharges?.[i] !== 0);
  const ofAtoms = <T>(values: T[]): T[] =>
    values.filter((_, k) => isReal[Math.floor((k * count) / values.length)]);
  const masses = field(text, 'Vib-AtMass', count) ?? field(text, 'Real atomic weights', count);
  const constants = field(text, 'Cartesian Force Constants', (size * (size + 1)) / 2);
  const [axes] = field(text, 'Number of translation vectors', 1) ?? [0];
  const translations = axes > 0 ? needed('Translation vectors', 3 * axes) : [];
  if (isFrequencyJob && !constants) needed('Cartesian Force Constants');
  return {
    atoms: ofAtoms(numbers).map((number) => parseAtom(String(number))),
    geometry: ofAtoms(needed('Current cartesian coordinates', size)),
    masses: masses && ofAtoms(masses),
    charge: field(text, 'Charge', 1)?.[0],
    multiplicity: field(text, 'Multiplicity', 1)?.[0],
    cell: cellOf(times(axes, (axis) => translations.slice(3 * axis, 3 * axis + 3))),
    hessian: constants && { matrix: ofAtoms(fromTriangle(constants, size)).map(ofAtoms) },
    warnings: [
      ...(isReal.includes(false) ? [GHOSTS] : []),
      ...(constants && !isFrequencyJob
        ? ["it is not of a frequency job, so its force constants may be an optimiser's estimate."]
        : []),
    ],
  };
}
