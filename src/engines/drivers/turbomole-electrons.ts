// The charge and multiplicity that a control file's occupations amount to, against those of the molecule.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readText } from '../../formats/text.js';
import { bodyOf, isGroup } from '../../formats/turbomole.js';
import { sum } from '../../numerics/numbers.js';
import type { Atoms } from '../driver.js';
import { checkOwnSetting } from '../electrons.js';

/** Of lines such as `a 1-4,6 ( 2 )`. NaN if one has another form. */
function electronsIn(group?: string): number {
  const counts = bodyOf(group).map((line) => {
    const [, ranges = '', share, parts = 1] =
      /^\s*a\s+([\d\s,-]+)\(\s*([\d.]+)\s*(?:\/\s*(\d+)\s*)?\)/.exec(line) ?? [];
    const sizes = ranges.split(',').map((range) => {
      const [first, last = first] = range.split('-').map(Number);
      return last - first + 1;
    });
    return (sum(sizes) * Number(share)) / Number(parts);
  });
  return sum(counts);
}

/** Those that core potentials stand for. NaN if that cannot be told. */
function coreElectrons(atomsGroup = '', ecpGroup = '', folder: string, symbols: readonly string[]): number {
  const [, file] = /\bfile=(\S+)/.exec(ecpGroup) ?? [];
  const text = file && existsSync(resolve(folder, file)) ? readText(resolve(folder, file)) : ecpGroup;
  const named = [...atomsGroup.matchAll(/\becp\s*=\s*(\w+)/g)].map(([, symbol]) => symbol.toLowerCase());
  if (ecpGroup && named.length === 0) return NaN;
  const coreOf = (symbol: string): number =>
    Number(new RegExp(`^${symbol}\\s.*\\n(?:[#*].*\\n)*\\s*ncore\\s*=\\s*(\\d+)`, 'mi').exec(text)?.[1]);
  return sum(symbols.map((symbol) => (named.includes(symbol.toLowerCase()) ? coreOf(symbol) : 0)));
}

/** Refuses occupations that go against what the molecule states, and warns of those that differ from a default. */
export function checkOccupations(groups: readonly string[], folder: string, atoms: Atoms): string[] {
  const group = (name: string): string | undefined => groups.find((group) => isGroup(group, name));
  const [closed, open, alpha, beta] = ['closed', 'open', 'alpha', 'beta'].map((kind) =>
    electronsIn(group(`${kind} shells`)),
  );
  const electrons = closed + open + alpha + beta;
  const guess = (key: string): number =>
    Number(new RegExp(`\\b${key}\\s*=\\s*(\\S+)`).exec(group('eht') ?? '')?.[1]);
  const cores = coreElectrons(group('atoms'), group('ecp'), folder, atoms.symbols);
  const found =
    electrons === 0
      ? { charge: guess('charge'), multiplicity: guess('unpaired') + 1 }
      : {
          charge: sum(atoms.atomicNumbers) - cores - electrons,
          // How restricted open shells couple is a matter of their Roothaan parameters.
          multiplicity: open > 1 ? NaN : Math.abs(alpha - beta) + open + 1,
        };
  return (['charge', 'multiplicity'] as const).flatMap((key) => {
    if (Number.isNaN(found[key]) || found[key] === atoms[key]) return [];
    checkOwnSetting('its occupations', atoms, key, found[key]);
    return [
      `its occupations give a ${key} of ${found[key]}, which is used, but the molecule's is ${atoms[key]}. Give molecule.${key}.`,
    ];
  });
}
