// Whether a cell reaches an engine, and what a run says if it does not.
import { InputError } from '../errors.js';
import { sum } from '../numerics/numbers.js';
import type { Driver, EngineSystem } from './driver.js';
import { isFailure, type Cell, type Evaluator } from './provider.js';

/** In hartree, and as a share of the energy: above the noise of a self-consistent field, and of f32. */
const NOISE = 1e-5;
const ROUNDING = 3e-7;
/** In bohr. A file gives its cell to a few decimals. */
const SAME_LENGTH = 1e-3;

/** A file may have a box that only frames its molecule. */
export function periodicCell(cell?: Cell): Cell | undefined {
  return cell?.periodic.some(Boolean) ? cell : undefined;
}

function isSameCell(a: Cell, b: Cell): boolean {
  const others = b.vectors.flat();
  return (
    a.periodic.join() === b.periodic.join() &&
    a.vectors.flat().every((x, k) => Math.abs(x - others[k]) < SAME_LENGTH)
  );
}

/** Says so if the cell of the molecule's file is not the one in use. */
export function cellWarnings(label: string, mayBePeriodic: boolean, ofFile?: Cell, ofJob?: Cell): string[] {
  if (!ofFile || !periodicCell(ofFile)) return [];
  if (!mayBePeriodic)
    return [
      `the molecule's file has a periodic cell, but ${label} takes none: the atoms are an isolated cluster.`,
    ];
  return ofJob && !isSameCell(ofJob, ofFile)
    ? ["the job's cell is used, and differs from that of the molecule's file."]
    : [];
}

/**
 * An engine may pass over the cell that it is sent. So its energy is compared with that after the first atom has
 * moved to another image. Rejects if the engine cannot be told the cell that the job gives, and has none itself.
 */
export async function periodicityWarning(
  evaluator: Evaluator,
  { label, periodicity }: Driver,
  { atoms, cell, isCellOfJob }: EngineSystem,
): Promise<string | undefined> {
  if (!periodicity || !atoms || !cell || !periodicCell(cell)) return undefined;
  const periods = cell.vectors.filter((_, axis) => cell.periodic[axis]);
  const moved = atoms.geometry.map((x, k) => x + sum(periods.map((vector) => vector[k] ?? 0)));
  const [here, there] = await evaluator.evaluate(
    [atoms.geometry, moved].map((position) => ({ position, gradients: [], wanted: [] })),
  );
  // The run itself reports an engine that fails.
  if (isFailure(here) || isFailure(there)) return undefined;
  const [before, after] = [here, there].map(({ energies }) => Math.min(...energies));
  if (Math.abs(after - before) <= NOISE + ROUNDING * Math.abs(before)) return undefined;
  const fault = `the energy of ${label} changes by ${(after - before).toPrecision(2)} hartree when an atom moves to another image of the cell`;
  if (periodicity === 'told') return `${fault}, so it is not periodic. It must use the cell that it is sent.`;
  const advice = `${fault}. Name the network's input for the cell in inputs.cell`;
  if (isCellOfJob) throw new InputError(`cell: ${advice}, or leave the cell out`);
  return `${advice}: without one, the cell of the molecule's file is not used.`;
}
