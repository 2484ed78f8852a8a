// Newton-X's final_output: geometries and velocities, and whether each lies in the window of excitation energies.
import { InputError, located } from '../errors.js';
import { geomStructure } from './geom.js';
import type { Structure } from './structure.js';
import { isNumber, numbersOn, wordLines, type WordLine } from './words.js';

interface Condition {
  heading: WordLine;
  isEquilibrium: boolean;
  atoms: WordLine[];
  velocities?: WordLine[];
  isAccepted?: boolean;
  state?: number;
}

export function isFinalOutput(text: string): boolean {
  return /^[ \t]*(Initial\s+condition\s*=|Geometry\s+in\s+COLUMBUS\s+and\s+NX)/im.test(text);
}

function conditionsOf(text: string): Condition[] {
  const conditions: Condition[] = [];
  let rows: WordLine[] | undefined;
  for (const line of wordLines(text)) {
    const [said, last] = [line.words.join(' '), conditions.at(-1)];
    if (/^(Initial condition ?=|Equilibrium geometry)/i.test(said)) {
      const isEquilibrium = /^Equilibrium|= ?0$/i.test(said);
      // The equilibrium may have both headings.
      if (isEquilibrium && last?.atoms.length === 0) conditions.pop();
      conditions.push({ heading: line, isEquilibrium, atoms: (rows = []) });
    } else if (!last || /^Geometry in/i.test(said)) continue;
    else if (/^Velocity in/i.test(said)) last.velocities = rows = [];
    else if (rows && /^[+-]?[\d.]/.test(line.words[1] ?? line.words[0])) rows.push(line);
    else {
      rows = undefined;
      const [, answer] = /required range\? ?(YES|NO)/i.exec(said) ?? [];
      if (answer) last.isAccepted = answer.toUpperCase() === 'YES';
      // Newton-X counts states from 1.
      const [, state = ''] = /^State: ?(\S+)/i.exec(said) ?? [];
      if (isNumber(state) && Number(state) >= 1) last.state = Number(state) - 1;
    }
  }
  return conditions;
}

function structureOf(condition: Condition, before: Condition | undefined): Structure {
  const { heading, isEquilibrium, atoms, velocities = [], state } = condition;
  const structure = geomStructure(atoms);
  return located(`line ${heading.number}`, () => {
    if (atoms.length === 0) throw new InputError('no geometry follows');
    if (isEquilibrium) return { ...structure, outcome: 'only' };
    const lacks = (key: 'isAccepted' | 'state'): boolean =>
      !before?.isEquilibrium && before?.[key] !== undefined && condition[key] === undefined;
    if (velocities.length !== atoms.length || lacks('isAccepted') || lacks('state'))
      throw new InputError('this condition is not whole. The file may be cut short');
    return { ...structure, velocities: velocities.flatMap((row) => numbersOn(row, 3)), state };
  });
}

/** `starts` are the conditions that Newton-X would run. */
export function parseFinalOutput(text: string): { all: Structure[]; starts: Structure[] } {
  const conditions = conditionsOf(text);
  if (conditions.length === 0) throw new InputError('it has no line "Initial condition ="');
  const all = conditions.map((condition, n) => structureOf(condition, conditions[n - 1]));
  const starts = all.filter((_, n) => !conditions[n].isEquilibrium && conditions[n].isAccepted !== false);
  return { all, starts };
}
