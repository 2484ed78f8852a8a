// NWChem's output: its geometries, and the projected modes of each frequency task.
import { InputError } from '../errors.js';
import { massesOf, parseAtom, type Atom } from './elements.js';
import { fixedNumbers, GHOSTS, linesOf, withOutcome } from './logs.js';
import { checkAtomCount, type Structure } from './structure.js';
import { isNumber, onLine, parseNumber, type WordLine } from './words.js';

const LANDMARK =
  /^[ \t]*(?:Output\s+coordinates\s+in\s.*scale\s+by\s+(?<scale>\S+)|(?<nuclei>-+\s+Atom\s+information)|(?<modes>\(Projected\s+Frequencies\s+expressed)|charge[ \t]+[=:][ \t]*(?<charge>-?\d+)(?:\.0*)?[ \t]*$)/gim;

export function isNwchemOutput(text: string): boolean {
  return /Northwest\s+Computational\s+Chemistry\s+Package/i.test(text);
}

/** A tag begins with the name of an element, or with its symbol of two letters or else of one. */
function atomTagged(tag: string, charge?: number): Atom {
  const byCharge = charge !== undefined && Number.isInteger(charge) && charge > 0 ? [String(charge)] : [];
  for (const label of [...byCharge, tag.slice(0, 2), tag.slice(0, 1)]) {
    try {
      const atom = parseAtom(label);
      if (tag.length > 3 || tag.toLowerCase().startsWith(atom.symbol.toLowerCase())) return atom;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return parseAtom(tag);
}

function isGhost(tag: string): boolean {
  return /^(bq|x(?!e))/i.test(tag);
}

/** The rows after the first rule, for as long as they have a serial number at `place`. */
function rowsOf(lines: readonly WordLine[], place: number): WordLine[] | undefined {
  const first = lines.findIndex(({ words }, at) => at > 0 && words[0].startsWith('---')) + 1;
  const end = lines.findIndex(({ words }, at) => at >= first && words[place] !== String(at - first + 1));
  checkAtomCount((end < 0 ? lines.length : end) - first);
  return first > 0 && end > first && end < lines.length - 1 ? lines.slice(first, end) : undefined;
}

/** Its table of masses has a row for each tag, with the mass of the first atom of that tag. */
function listedGeometry(lines: readonly WordLine[], unit: number): Structure | undefined {
  const all = rowsOf(lines, 0);
  const rows = all?.filter(({ words }) => !isGhost(words[1] ?? ''));
  if (!all || !rows?.length) return undefined;
  const numbers = rows.map((row) => onLine(row, (words) => fixedNumbers(words.slice(2).join(' '), 4)));
  const tags = rows.map(({ words }) => words[1]);
  const atoms = rows.map((row, i) => onLine(row, () => atomTagged(tags[i], numbers[i][0])));
  const after = lines
    .slice(lines.indexOf(all[all.length - 1]) + 1)
    .slice(0, all.length + 30)
    .map(({ words }) => words);
  const masses = tags
    .map((tag) => after.find((words) => words.length === 2 && words[0] === tag && isNumber(words[1])))
    .map((words) => words && parseNumber(words[1]));
  const isShared = (i: number): boolean => tags.indexOf(tags[i]) !== tags.lastIndexOf(tags[i]);
  const doubtful = masses.findIndex(
    (mass, i) => mass && isShared(i) && Math.abs(mass - massesOf([atoms[i]], 'mainIsotope')[0]) > 0.1,
  );
  return {
    atoms,
    geometry: numbers.flatMap((row) => row.slice(1).map((x) => x * unit)),
    unit,
    masses: masses.map((mass, i) => (isShared(i) ? undefined : mass)),
    warnings: [
      ...(all.some(({ words }) => /^bq/i.test(words[1])) ? [GHOSTS] : []),
      ...(after.some(([word]) => /^lattice$/i.test(word)) ? ['its lattice is not read.'] : []),
      ...(doubtful < 0
        ? []
        : [
            `its mass of ${masses[doubtful]} u is not used, since it does not say which of the atoms ${tags[doubtful]} have it.`,
          ]),
    ],
  };
}

/** The table before the modes, in bohr. It has each atom's own mass, but only the start of its tag. */
function vibratingGeometry(lines: readonly WordLine[], listed: Structure | undefined): Structure {
  const rows = rowsOf(lines, 1);
  if (!rows) throw new InputError('it is cut short inside its frequencies');
  const numbers = rows.map((row) => onLine(row, (words) => fixedNumbers(words.slice(2).join(' '), 4)));
  return {
    atoms:
      listed?.atoms.length === rows.length
        ? listed.atoms
        : rows.map((row) => onLine(row, ([tag]) => atomTagged(tag))),
    geometry: numbers.flatMap((row) => row.slice(0, 3)),
    masses: numbers.map((row) => row[3]),
    warnings: listed?.warnings?.filter((warning) => !warning.startsWith('its mass')),
  };
}

function vibrationsOf(lines: readonly WordLine[], size: number): Structure['vibrations'] {
  const [wavenumbers, displacements]: [number[], number[][]] = [[], []];
  for (let at = 0; at + size + 1 < lines.length && wavenumbers.length < size; at++) {
    if (!/^P\.Frequency$/i.test(lines[at].words[0])) continue;
    const listed = onLine(lines[at], (words) => fixedNumbers(words.slice(1).join(' ')));
    const rows = lines
      .slice(at + 1, at + size + 1)
      .map((row) => onLine(row, (words) => fixedNumbers(words.join(' '), listed.length + 1)));
    wavenumbers.push(...listed);
    displacements.push(...listed.map((_, n) => rows.map((row) => row[n + 1])));
  }
  if (wavenumbers.length === size) return { wavenumbers, displacements };
  throw new InputError(`it has ${wavenumbers.length} of its ${size} modes. It may be cut short`);
}

/** From the lines about a module's charge. */
function multiplicityNear(text: string): number | undefined {
  const count = (name: string): number =>
    Number(new RegExp(`${name}\\s*[=:]\\s*(-?\\d+)`, 'i').exec(text)?.[1]);
  const unpaired = [
    count('open\\s+shells'),
    count('alpha\\s+electrons') - count('beta\\s+electrons'),
    count('Spin\\s+multiplicity') - 1,
  ].find(Number.isFinite);
  return unpaired === undefined ? undefined : Math.abs(unpaired) + 1;
}

export function parseNwchemOutput(text: string): Structure[] {
  const marks = [...text.matchAll(LANDMARK)];
  const structures: Structure[] = [];
  let electrons: Pick<Structure, 'charge' | 'multiplicity'> = {};
  let [line, counted, known] = [0, 0, 0];
  for (const [n, { index, groups = {} }] of marks.entries()) {
    line += text.slice(counted, index).split('\n').length - 1;
    counted = index;
    const lines = (): WordLine[] => linesOf(text.slice(index, marks[n + 1]?.index), line);
    const last = structures.at(-1);
    if (groups.charge) {
      const stated = {
        charge: Number(groups.charge) + 0,
        multiplicity: multiplicityNear(text.slice(Math.max(0, index - 300), index + 200)),
      };
      // A geometry is listed before its charge. A later task may take it with another.
      if (last && known === structures.length && JSON.stringify(stated) !== JSON.stringify(electrons))
        structures.push({ ...last, vibrations: undefined });
      electrons = stated;
      for (; known < structures.length; known++) Object.assign(structures[known], electrons);
    } else if (groups.scale) {
      const listed = listedGeometry(lines(), parseNumber(groups.scale));
      if (listed) structures.push({ ...listed, ...electrons });
    } else if (groups.nuclei) known = structures.push({ ...vibratingGeometry(lines(), last), ...electrons });
    else if (last) last.vibrations = vibrationsOf(lines(), last.geometry.length);
  }
  return withOutcome(structures, {
    optimisations: (text.match(/Optimization\s+converged/gi) ?? []).length,
    isFinished: /Total\s+times\s+cpu/i.test(text.slice(counted)) && !/Failed\s+to\s+converge/i.test(text),
  });
}
