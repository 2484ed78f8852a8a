import { formatCsv } from '../../../formats/csv.js';
import type { OutputFiles } from '../../../formats/folder.js';
import { formatMlatomDatabase } from '../../../formats/mlatom.js';
import { formatMolden } from '../../../formats/molden.js';
import type { FrequenciesResult } from './task.js';
import { DALTON, WAVENUMBERS_PER_HARTREE } from '../../../numerics/constants.js';
import { cartesianChange } from '../../../models/molecule.js';
import { normalised } from '../../../numerics/numbers.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import { optimumContent } from '../report.js';
import { structureAt } from '../../../report/structure.js';
import { files as geometryFiles } from '../optimise/presenter.js';

function wavenumbersOf({ points }: FrequenciesResult): number[] {
  return points[0].frequencies.map((omega) => omega * WAVENUMBERS_PER_HARTREE);
}

function content(result: FrequenciesResult): ReportContent {
  const { facts, figures, tables } = optimumContent(result);
  const rows = wavenumbersOf(result).map((w, n) => [
    String(n),
    `${Math.abs(w).toFixed(2)}${w < 0 ? 'i' : ''}`,
  ]);
  return {
    title: `Normal modes of state ${result.job.state}`,
    facts: [`Zero-point energy: ${result.points[0].zeroPointEnergy.toFixed(6)} hartree`, ...facts],
    figures,
    tables: [...tables, [['mode', 'cm⁻¹'], ...rows]],
  };
}

export function summary(result: FrequenciesResult): string {
  return plainText(content(result));
}

export function files(result: FrequenciesResult): OutputFiles {
  const { molecule, mass } = result;
  const [{ position, energy, frequencies, modes }] = result.points;
  const wavenumbers = wavenumbersOf(result);
  const table = formatCsv([
    ['mode', 'frequency', 'wavenumber'],
    ...frequencies.map((omega, n) => [n, omega, wavenumbers[n]]),
  ]);
  if (!molecule) return { 'result.csv': table };
  const structure = { ...structureAt(molecule, position), potentialEnergy: energy };
  // Σ m d² = 1 in daltons, from which a reader can tell the masses. MLatom has Σ d² = 1.
  const displacements = modes.map((mode) =>
    cartesianChange(
      molecule,
      mode.map((value, k) => value * Math.sqrt(DALTON / mass[k])),
    ),
  );
  return {
    'result.csv': table,
    ...geometryFiles(result),
    'frequencies.molden': formatMolden({ ...structure, vibrations: { wavenumbers, displacements } }),
    'frequencies.json': formatMlatomDatabase([
      { ...structure, vibrations: { wavenumbers, displacements: displacements.map(normalised) } },
    ]),
  };
}

export function page(result: FrequenciesResult): Promise<string> {
  return pageOf(result, content(result));
}
