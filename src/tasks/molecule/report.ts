// What the presenters of optimise, frequencies and initial-conditions share.
import { ANGSTROM, EV_PER_HARTREE } from '../../numerics/constants.js';
import { byAtom, cartesianPosition } from '../../models/molecule.js';
import type { MolecularResult } from './run.js';
import type { TaskResult } from '../../job/task.js';
import type { Optimum } from './optimise/minimise.js';
import { largestMagnitude } from '../../numerics/numbers.js';
import { formatCount } from '../../text.js';
import type { ReportContent, Figure } from '../../report/content.js';
import { describeBackend, formatNumber, type TextTable } from '../../report/text.js';

export function timingFacts(result: TaskResult): string[] {
  const { steps, steppingSeconds } = result.timing;
  return [
    `Backend: ${describeBackend(result)}`,
    `Time: ${steppingSeconds.toFixed(2)} s for ${formatCount(steps)} evaluations`,
  ];
}

type Optimised = MolecularResult<{ task: string }, Optimum>;

function geometryTable({ molecule, coordinates, points: [{ position }] }: Optimised): TextTable {
  if (!molecule)
    return [['coordinate', 'value'], ...position.map((x, k) => [coordinates[k], formatNumber(x)])];
  const rows = byAtom(cartesianPosition(molecule, position)).map((atom, i) => [
    `${molecule.symbols[i]} ${i}`,
    ...atom.map((x) => (x / ANGSTROM).toFixed(5)),
  ]);
  return [['atom', 'x (Å)', 'y (Å)', 'z (Å)'], ...rows];
}

export function optimumContent(result: Optimised): Omit<ReportContent, 'title'> {
  const [{ energy, gradient, converged, descent }] = result.points;
  const figure: Figure = {
    kind: 'scan',
    caption: 'Descent',
    xLabel: 'Step',
    yLabel: 'Energy above the last (eV)',
    isProbability: false,
    samples: descent.map((value, x) => ({ x, mean: (value - energy) * EV_PER_HARTREE, error: 0, curve: '' })),
  };
  return {
    facts: [
      `Energy: ${energy.toFixed(8)} hartree. Largest gradient: ${formatNumber(largestMagnitude(gradient), 2)}, ${converged ? '' : 'NOT '}converged after ${descent.length - 1} steps`,
      ...timingFacts(result),
    ],
    figures: descent.length > 1 ? [figure] : [],
    tables: [geometryTable(result)],
  };
}
