// What the files of a molecule and of its starts say about a trajectory, where the job does otherwise.
import type { Cell } from '../../initial/cell.js';
import type { Configurations } from '../../initial/configurations.js';
import { basisEntry } from '../../initial/state.js';
import type { Model } from '../../models/model.js';
import type { PointJob } from './point-job.js';

/** In bohr. A file gives its cell to a few decimals. */
const SAME_LENGTH = 1e-3;

function isSameCell({ vectors, periodic }: Cell, other?: Cell): boolean {
  return (
    periodic.join() === other?.periodic.join() &&
    vectors.every(
      (vector, n) => !periodic[n] || vector.every((x, k) => Math.abs(x - other.vectors[n][k]) < SAME_LENGTH),
    )
  );
}

export function fileWarnings(
  { initial, cell }: PointJob,
  { movingFile }: Model,
  listed?: Configurations,
): string[] {
  const warnings = [];
  if (movingFile && !initial.configurations)
    warnings.push(
      `${movingFile}: its velocities are not used. To start with them, name it in initial.configurations too.`,
    );
  if (listed?.cell && !isSameCell(listed.cell, cell))
    warnings.push(
      `initial.configurations: its cell is not used. ${cell ? 'The job has another' : "Give it as the job's cell"}.`,
    );
  const [, state] = basisEntry(initial.state);
  if (state !== 'listed' && listed?.states?.some((own) => own !== state))
    warnings.push('initial.state replaces the states that initial.configurations gives.');
  return warnings;
}
