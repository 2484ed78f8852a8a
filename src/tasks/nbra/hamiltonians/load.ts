// From a job's `hamiltonians` to series of numbers.
import { InputError, located } from '../../../errors.js';
import { findSeries } from '../../../formats/libra.js';
import { readMatrix } from '../../../formats/matrix.js';
import { columnUnit } from '../../../formats/stated-units.js';
import { givenUnit } from '../../../job/keys/unit-keys.js';
import { fixCouplingSign } from './coupling-sign.js';
import { isHefeiSet, readHefeiSet } from './hefei.js';
import { digestOfSeries, MatrixReader, readSeries, scaleSeries, type Series } from './series.js';
import { checked } from '../../../job/keys/fields.js';
import type { DataSet, Indices } from '../job.js';
import { dataSet, indices } from '../keys/schema.js';

export interface LoadedSet {
  series: Series;
  /** With every default. */
  resolved: DataSet;
  warnings: string[];
}

function unitKeysOf({ energyUnit, couplingUnit }: DataSet): Partial<DataSet> {
  return { ...(energyUnit && { energyUnit }), ...(couplingUnit && { couplingUnit }) };
}

/** In hartree. No file of these programs says its unit, unless its owner has added a comment. */
function readLibra(given: DataSet, reader: MatrixReader, hops: boolean): LoadedSet {
  const { names, steps } = findSeries(given, hops);
  const series = readSeries(steps, reader, hops);
  const warnings: string[] = [];
  const [{ real: path }] = steps;
  const { notes = [] } = readMatrix(path);
  const choice = { dimension: 'energy', key: 'energyUnit', given: givenUnit(given.energyUnit) } as const;
  const unit = located(path, () =>
    columnUnit({ notes }, choice, (text) => warnings.push(`${path}: ${text}`)),
  );
  if (!given.energyUnit && unit === 1 && /(?:^|_)Ham_?$/.test(names.prefix))
    warnings.push(
      `${path} and the files after it were read in hartree, but PYXAID writes such files in rydberg, and nano-qmflows in eV. ` +
        'Give energyUnit to say which.',
    );
  scaleSeries(series, { energies: unit, real: unit, imaginary: givenUnit(given.couplingUnit)?.size ?? unit });
  return { series, resolved: hops ? { ...names, ...unitKeysOf(given) } : { ...given, ...names }, warnings };
}

export function loadEnergies(given: DataSet, reader: MatrixReader): LoadedSet {
  return isHefeiSet(given) ? readHefeiSet(given, reader) : readLibra(given, reader, false);
}

export function loadHamiltonians(given: DataSet, reader: MatrixReader, timestep: number): LoadedSet {
  const isHefei = isHefeiSet(given);
  const read = isHefei ? readHefeiSet(given, reader, timestep) : readLibra(given, reader, true);
  const { series } = read;
  const digest = digestOfSeries(series);
  if ((given.digest ?? digest) !== digest)
    throw new InputError(
      `hamiltonians: the numbers read from ${given.directory} have changed since the job was resolved. Remove digest to use them`,
    );
  const { sign, warnings } = fixCouplingSign(
    series,
    timestep,
    given.imaginarySign ?? (isHefei ? -1 : undefined),
  );
  return {
    series,
    resolved: { ...read.resolved, imaginarySign: sign, digest },
    warnings: [...read.warnings, ...warnings],
  };
}

/** The energies of one data set, as [step][state], in hartree. */
export function readEnergies(hamiltonians: DataSet, activeSpace?: Indices): number[][] {
  const reader = new MatrixReader(checked(indices.optional(), activeSpace, ['activeSpace']));
  const { series } = loadEnergies(checked(dataSet, hamiltonians, ['hamiltonians']), reader);
  return series.map(({ energies }) => [...energies]);
}
