// From a job's `hamiltonians` to series of numbers.
import { InputError } from '../../../errors.js';
import { findSeries } from '../../../formats/libra.js';
import { fixCouplingSign } from './coupling-sign.js';
import { digestOfSeries, MatrixReader, readSeries, type Series } from './series.js';
import { checked } from '../../../job/keys/fields.js';
import type { DataSet, Indices } from '../job.js';
import { dataSet, indices } from '../keys/schema.js';

export interface LoadedSet {
  series: Series;
  /** With every default. */
  resolved: DataSet;
  warnings: string[];
}

export function loadEnergies(given: DataSet, reader: MatrixReader): LoadedSet {
  const { names, steps } = findSeries(given, false);
  return { series: readSeries(steps, reader, false), resolved: { ...given, ...names }, warnings: [] };
}

export function loadHamiltonians(given: DataSet, reader: MatrixReader, timestep: number): LoadedSet {
  const { names, steps } = findSeries(given, true);
  const series = readSeries(steps, reader, true);
  const digest = digestOfSeries(series);
  if ((given.digest ?? digest) !== digest)
    throw new InputError(
      `hamiltonians: the numbers read from ${given.directory} have changed since the job was resolved. Remove digest to use them`,
    );
  const { sign, warnings } = fixCouplingSign(series, timestep, given.imaginarySign);
  return { series, resolved: { ...names, imaginarySign: sign, digest }, warnings };
}

/** The energies of one data set, as [step][state], in hartree. */
export function readEnergies(hamiltonians: DataSet, activeSpace?: Indices): number[][] {
  const reader = new MatrixReader(checked(indices.optional(), activeSpace, ['activeSpace']));
  const { series } = loadEnergies(checked(dataSet, hamiltonians, ['hamiltonians']), reader);
  return series.map(({ energies }) => [...energies]);
}
