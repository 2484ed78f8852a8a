// The checks of an engine, for the terminal.
import { describeBackend, formatNumber, formatTable } from '../../../report/text.js';
import type { EngineCheck } from './checks.js';
import type { EngineVerification } from './engine.js';

const WORDS: Record<EngineCheck['name'], { title: string; advice: string }> = {
  gradient: {
    title: 'gradient against finite differences',
    advice:
      'The gradient is not the slope of the energy. Check its sign and units, and tighten the convergence.',
  },
  rotation: {
    title: 'energy after a rotation',
    advice:
      "The energy depends on the molecule's orientation. Unless a field or a wall is meant, use a finer grid.",
  },
  states: {
    title: 'energy with more roots',
    advice: 'A state is skipped. Solve for more roots: raise extraRoots, or the count under $soes.',
  },
};

const HEADING = ['check', 'state', 'engine', 'expected', 'difference', 'tolerance', 'verdict'];

function tableRow({ name, state, value, expected, tolerance, agrees }: EngineCheck): string[] {
  const digits = name === 'gradient' ? 5 : 9;
  return [
    WORDS[name].title,
    String(state),
    formatNumber(value, digits),
    formatNumber(expected, digits),
    formatNumber(value - expected, 2),
    formatNumber(tolerance, 2),
    agrees ? 'ok' : 'DIFFERS',
  ];
}

export function describeChecks(verification: EngineVerification): string {
  const { agrees, checks, skipped } = verification;
  const notes = Object.entries(WORDS).flatMap(([name, { title, advice }]) => {
    const reason = skipped[name as EngineCheck['name']];
    if (reason) return [`Not checked: ${title}, since ${reason}.`];
    return checks.some((one) => one.name === name && !one.agrees) ? [advice] : [];
  });
  const slopes = checks.filter(({ name }) => name === 'gradient');
  if (agrees && slopes.every(({ expected, tolerance }) => Math.abs(expected) < tolerance))
    notes.unshift('The surface is too flat there to show a wrong gradient. Try another position too.');
  return [
    describeBackend(verification),
    formatTable([HEADING, ...checks.map(tableRow)]),
    [...notes, ...(agrees ? ['The engine passes.'] : [])].join('\n'),
  ].join('\n\n');
}
