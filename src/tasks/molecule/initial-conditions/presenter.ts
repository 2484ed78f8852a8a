import type { OutputFiles } from '../../../formats/folder.js';
import { formatMlatomDatabase } from '../../../formats/mlatom.js';
import type { InitialConditionsResult } from './task.js';
import { EV_PER_HARTREE } from '../../../numerics/constants.js';
import { cartesianVelocity } from '../../../models/molecule.js';
import type { Condition } from './conditions.js';
import { mean, times } from '../../../numerics/numbers.js';
import { plainText, type ReportContent, type Figure } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import { timingFacts } from '../report.js';
import { structureAt } from '../../../report/structure.js';
import { formatNumber } from '../../../report/text.js';

const BINS = 20;

function histogram(label: string, groups: [curve: string, values: number[]][]): Figure {
  const all = groups.flatMap(([, values]) => values).sort((a, b) => a - b);
  const width = (all[all.length - 1] - all[0]) / BINS || 1;
  const binOf = (value: number): number => Math.min(BINS - 1, Math.floor((value - all[0]) / width));
  const samples = groups.flatMap(([curve, values]) =>
    times(BINS, (bin) => {
      const count = values.filter((value) => binOf(value) === bin).length;
      return { x: all[0] + (bin + 0.5) * width, mean: count, error: Math.sqrt(count), curve };
    }),
  );
  return {
    kind: 'scan',
    caption: label,
    xLabel: `${label} (eV)`,
    yLabel: 'Conditions',
    isProbability: true,
    samples,
  };
}

function content(result: InitialConditionsResult): ReportContent {
  const { job, points, mass } = result;
  const states = [...new Set(points.map(({ state }) => state))].sort((a = 0, b = 0) => a - b);
  const inEv = (energy: (condition: Condition) => number): [string, number[]][] =>
    states.map((state) => [
      `State ${state ?? 0}`,
      points.filter((point) => point.state === state).map((point) => energy(point) * EV_PER_HARTREE),
    ]);
  const columns = Object.entries({
    'Kinetic energy': inEv(({ momentum }) =>
      momentum.reduce((sum, p, k) => sum + (p * p) / (2 * mass[k]), 0),
    ),
    ...(job.window && {
      'Excitation energy': inEv(({ energies = [], state = 0 }) => energies[state] - energies[0]),
    }),
  });

  const rows = columns[0][1].map(([name, { length }], n) => [
    name,
    String(length),
    ...columns.map(([, groups]) => formatNumber(mean(groups[n][1]), 4)),
  ]);
  return {
    title: `${points.length} initial conditions`,
    facts: [`Seed: ${job.seed}`, ...timingFacts(result)],
    figures: columns.map(([label, groups]) => histogram(label, groups)),
    tables: [[['', 'count', ...columns.map(([label]) => `mean ${label.toLowerCase()} (eV)`)], ...rows]],
  };
}

export function summary(result: InitialConditionsResult): string {
  return plainText(content(result));
}

export function files({ molecule, points }: InitialConditionsResult): OutputFiles {
  const velocity = cartesianVelocity(molecule!);
  const structures = points.map(({ position, momentum, state, energies, oscillatorStrengths }) => ({
    ...structureAt(molecule!, position),
    velocities: velocity(momentum),
    state,
    energies,
    oscillatorStrengths,
  }));
  return { 'initial-conditions.json': formatMlatomDatabase(structures) };
}

export function page(result: InitialConditionsResult): Promise<string> {
  return pageOf(result, content(result));
}
