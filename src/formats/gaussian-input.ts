// Gaussian's input: a route, a title, the charge and the multiplicity, and atoms in Cartesian form or as a Z-matrix.
import { InputError, located } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { cross, norm, normalised } from '../numerics/numbers.js';
import { parseAtom, type Atom } from './elements.js';
import { GHOSTS } from './logs.js';
import { cellOf, checkAtomCount, type Structure } from './structure.js';
import { checkLastNumber, isNumber, parseNumber } from './words.js';

interface Line {
  number: number;
  text: string;
}

interface Centre {
  label: string;
  position: number[];
}

/** Each fragment or layer adds a pair. */
const CHARGES = /^([+-]?\d+)[\s,]+(\d+)(?:[\s,]+[+-]?\d+)*$/;

const VARIABLES = /^(variables|constants):?$/i;

/** A table may begin with # too, but has neither Link 0 commands nor a short line of integers before its rows. */
export function isGaussianInput(text: string): boolean {
  const first = /^[ \t]*[^\s%!].*/m.exec(text)?.[0] ?? '';
  return (
    first.trim().startsWith('#') &&
    /^[ \t]*%\w+=|\bgeom\w*[=(]|\n[ \t]*\n[ \t]*[+-]?\d+[ \t,]+\d+(?:[ \t,\d+-]*(?:!.*)?\n[ \t]*[a-z]|[ \t]*\n[ \t]*\d+(?:\s*$|(?:[ \t,]+[\d.+-]+){3}))/im.test(
      text,
    )
  );
}

function sectionsOf(lines: readonly Line[]): Line[][] {
  const sections: Line[][] = [[]];
  for (const { number, text } of lines) {
    const kept = text.replace(/!.*/, '').trim();
    if (text.trim() === '' || VARIABLES.test(kept)) sections.push([]);
    else if (kept !== '') sections[sections.length - 1].push({ number, text: kept });
  }
  return sections.filter(({ length }) => length > 0);
}

function difference(a: readonly number[], b: readonly number[]): number[] {
  return a.map((x, axis) => x - b[axis]);
}

/** The point at `length` from a, at `angle` to b, and at `dihedral` to c. */
function placed([a, b, c]: number[][], [length, angle, dihedral = 0]: number[]): number[] {
  if (!b) return [a[0], a[1], a[2] + length];
  const along = normalised(difference(b, a));
  const across = cross(along, c ? difference(c, b) : Math.abs(along[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]);
  const isStraight = Math.abs(Math.sin(angle)) < 1e-9;
  if (!isStraight && !(norm(across) > 1e-6))
    throw new InputError('the three atoms that it refers to lie on a line, so its dihedral is not defined');
  const normal = isStraight ? [0, 0, 0] : normalised(across);
  const inPlane = cross(normal, along);
  return a.map(
    (x, k) =>
      x +
      length *
        (Math.cos(angle) * along[k] +
          Math.sin(angle) * (Math.cos(dihedral) * inPlane[k] - Math.sin(dihedral) * normal[k])),
  );
}

/** In the file's unit of length. `turn` is its unit of angle. */
function positionOf(
  fields: string[],
  before: readonly Centre[],
  valueOf: (word: string) => number,
  turn: number,
): number[] {
  if (fields.length === 0 && before.length === 0) return [0, 0, 0];
  // 0 or -1 before three coordinates says whether an optimisation moves the atom.
  if (fields.length === 3 || (fields.length === 4 && /^(0|-\d+)$/.test(fields[0])))
    return fields.slice(-3).map(valueOf);
  if (fields.length === 7 && fields[6] !== '0')
    throw new InputError('a second angle in place of a dihedral is not read');
  const pairs = Math.min(3, before.length);
  if (fields.length !== 2 * pairs && !(pairs === 3 && fields.length === 7))
    throw new InputError('expected three coordinates, or a row of a Z-matrix. Write decimals with a point');
  const named = [0, 2, 4].slice(0, pairs).map((at) => {
    const word = fields[at];
    const centre = /^\d+$/.test(word)
      ? before[Number(word) - 1]
      : before.find(({ label }) => label.toLowerCase() === word.toLowerCase());
    if (centre) return centre.position;
    throw new InputError(`there is no atom ${word} before it`);
  });
  if (new Set(named).size < pairs) throw new InputError('it refers to one atom twice');
  return placed(
    named,
    [1, 3, 5].slice(0, pairs).map((at) => valueOf(fields[at]) * (at > 1 ? turn : 1)),
  );
}

/** `Iso` is a mass number, or with a point a mass. */
function atomOf(label: string, parameters: string): { atom: Atom; mass?: number } {
  const atom = parseAtom(label.replace(/-.*/, ''));
  const [, iso] = /\biso(?:tope)?\s*=\s*([^\s,]+)/i.exec(parameters) ?? [];
  if (iso === undefined) return { atom };
  return /^\d+$/.test(iso)
    ? { atom: parseAtom(iso + atom.symbol) }
    : { atom, mass: parseNumber(iso, 'mass') };
}

function variableReader(lines: readonly Line[]): (word: string) => number {
  const rows = lines.map(({ text }) => text.toLowerCase().split(/[\s,=]+/));
  return (word) => {
    if (!/^[+-]?[a-z]/i.test(word)) return parseNumber(word, 'coordinate');
    const name = word.replace(/^[+-]/, '');
    const [, value] = rows.find(([key]) => key === name.toLowerCase()) ?? [];
    if (value === undefined) throw new InputError(`the variable ${name} has no value`);
    return parseNumber(value) * (word.startsWith('-') ? -1 : 1);
  };
}

function jobStructures(lines: readonly Line[]): Structure[] {
  const sections = sectionsOf(lines);
  const start = sections.findIndex((section) => section.some(({ text }) => text.startsWith('#')));
  const route = (sections[start] ?? []).map(({ text }) => (text.startsWith('%') ? '' : text)).join(' ');
  const at = sections.findIndex(
    (section, n) => n > start && section.length > 1 && CHARGES.test(section[0].text),
  );
  if (at < 0 || /\bgeom\w*\s*[=(][^#]*?\b(all)?(check|chk)/i.test(route.replace(/\bguess\S*/gi, '')))
    return [];
  const [{ text: charges }, ...rows] = sections[at];
  checkAtomCount(rows.length);
  const [, units = ''] = /\bunits?\s*(?:=\s*(?!\()|=?\s*(?=\())(\([^)]*\)|\w+)/i.exec(route) ?? [];
  const unit = /\b(au|bohrs?)\b/i.test(units) ? 1 : ANGSTROM;
  const turn = /\brad/i.test(units) ? 1 : Math.PI / 180;
  const valueOf = variableReader(sections.slice(at + 1, at + 3).flat());
  const centres: Centre[] = [];
  const [atoms, vectors, warnings]: [
    { atom: Atom; mass?: number; position: number[] }[],
    number[][],
    string[],
  ] = [[], [], []];
  for (const { number, text } of rows) {
    located(`line ${number}`, () => {
      const [, parameters = ''] = /\((.*)\)/.exec(text) ?? [];
      const [label, ...fields] = text
        .replace(/\(.*\)/, ' ')
        .split(/[\s,]+/)
        .filter(Boolean);
      const layer = /oniom/i.test(route)
        ? fields.findIndex((word, n) => n >= 3 && /^[HML]$/i.test(word))
        : -1;
      const centre = {
        label,
        position: positionOf(layer < 0 ? fields : fields.slice(0, layer), centres, valueOf, turn),
      };
      const position = centre.position.map((x) => x * unit);
      centres.push(centre);
      if (/^tv$/i.test(label)) vectors.push(position);
      else if (/^bq|-bq$/i.test(label)) warnings.push(GHOSTS);
      else if (!/^(x\d*|-1)$/i.test(label)) atoms.push({ ...atomOf(label, parameters), position });
    });
  }
  if (atoms.length === 0) throw new InputError('its molecule has no atoms');
  if (/readiso/i.test(route)) warnings.push('the masses of ReadIsotopes are not read.');
  if (rows.some(({ text }) => /^\S+\s+-1(\s+\S+){3}/.test(text)))
    warnings.push('its marks of fixed atoms are not read.');
  const [, charge, multiplicity] = CHARGES.exec(charges)!;
  return [
    {
      atoms: atoms.map(({ atom }) => atom),
      geometry: atoms.flatMap(({ position }) => position),
      masses: atoms.map(({ mass }) => mass),
      unit,
      charge: Number(charge),
      multiplicity: Number(multiplicity),
      cell: cellOf(vectors),
      warnings: [...new Set(warnings)],
    },
  ];
}

/** A geometry for each job that lists one. */
export function parseGaussianInput(text: string): Structure[] {
  const jobs: Line[][] = [[]];
  for (const [at, line] of text.split('\n').entries()) {
    if (/^\s*--link1--/i.test(line)) jobs.push([]);
    else jobs[jobs.length - 1].push({ number: at + 1, text: line });
  }
  const structures = jobs.flatMap(jobStructures);
  const ending = text
    .slice(text.lastIndexOf('\n') + 1)
    .split(/[\s,]+/)
    .slice(-3);
  if (ending.length === 3 && ending.every(isNumber)) checkLastNumber(ending);
  if (structures.length > 0) return structures;
  throw new InputError(
    /check|chk/i.test(text.replace(/^\s*%.*/gm, ''))
      ? "this input of Gaussian takes its geometry from a checkpoint. Name the job's log, or the .fchk that formchk makes"
      : 'this input of Gaussian has no line with the charge and the multiplicity, after a blank one and before the atoms',
  );
}
