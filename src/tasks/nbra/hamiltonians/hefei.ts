// A data set from Hefei-NAMD, whose NATXT holds 2Δt · d.
import { InputError, located } from '../../../errors.js';
import { namesIn } from '../../../formats/disk.js';
import {
  COUPLING_FILE,
  ENERGY_FILE,
  readHefeiInput,
  readHefeiRun,
  type HefeiInput,
  type HefeiRun,
} from '../../../formats/hefei.js';
import { hasRealParts } from '../../../formats/libra.js';
import { columnUnit } from '../../../formats/stated-units.js';
import { givenUnit } from '../../../job/keys/unit-keys.js';
import { FEMTOSECOND } from '../../../numerics/constants.js';
import { rounded, times } from '../../../numerics/numbers.js';
import type { DataSet } from '../job.js';
import { scaleSeries, type MatrixReader, type Series, type Step } from './series.js';
import { EMPTY } from './sparse.js';

const LIBRA_KEYS = ['realSuffix', 'imaginaryPrefix', 'imaginarySuffix', 'overlaps'] as const;

export function isHefeiSet({ directory, prefix, realSuffix }: DataSet): boolean {
  if (prefix !== undefined || realSuffix !== undefined) return prefix === ENERGY_FILE;
  const names = namesIn(directory);
  return names.includes(ENERGY_FILE) && !hasRealParts(names);
}

function inputWarnings({ path, timestep: stated, isHole }: HefeiInput, timestep: number): string[] {
  const given = timestep / FEMTOSECOND;
  return [
    stated !== undefined &&
      Math.abs(stated / given - 1) > 1e-3 &&
      `${path} has POTIM = ${stated}, but timestep is ${rounded(given, 6)} fs, which is used.`,
    isHole &&
      `${path} sets LHOLE, which is not used: the hops are those of an electron, which relaxes downwards.`,
  ].filter((warning) => warning !== false);
}

/** With `real` and `imaginary` as the files have them: Im d and Re d, but for a factor. */
function stepOf({ path, states, energies, couplings }: HefeiRun, step: number, reader: MatrixReader): Step {
  const files = { real: `${path}, step ${step}`, imaginary: couplings && `${couplings.path}, step ${step}` };
  const part = (all: Float64Array | undefined, parity: 1 | -1): Step['real'] => {
    if (!all || !files.imaginary) return EMPTY;
    const values = all.subarray(step * states ** 2, (step + 1) * states ** 2);
    const matrix = reader.activePart(files.imaginary, { size: states, values });
    return reader.readHermitianPart(files.imaginary, parity, matrix).upper;
  };
  return {
    files,
    energies: reader.activeEntries(path, energies.subarray(step * states, (step + 1) * states)),
    real: part(couplings?.imaginary, 1),
    imaginary: part(couplings?.real, -1),
  };
}

/** `timestep` is given for hopping, which alone needs the couplings. */
export function readHefeiSet(
  given: DataSet,
  reader: MatrixReader,
  timestep?: number,
): { series: Series; resolved: DataSet; warnings: string[] } {
  const { directory } = given;
  const stray = LIBRA_KEYS.find((key) => given[key]);
  if (stray) throw new InputError(`hamiltonians: ${stray} has no meaning for Hefei-NAMD's ${ENERGY_FILE}`);
  const input = readHefeiInput(directory);
  const run = readHefeiRun(directory, input);
  if (timestep && !run.couplings)
    throw new InputError(`hopping needs couplings, but ${run.path} has no ${COUPLING_FILE} beside it`);
  const { first = 0, last = run.steps - 1 } = given;
  if (last < first || last >= run.steps)
    throw new InputError(`${run.path} has the steps 0 to ${run.steps - 1}, not ${first} to ${last}`);
  const series = times(last - first + 1, (n) => stepOf(run, first + n, reader));

  const warnings = input && timestep ? inputWarnings(input, timestep) : [];
  const choice = {
    dimension: 'energy',
    key: 'energyUnit',
    given: givenUnit(given.energyUnit),
    usual: givenUnit('eV'),
  } as const;
  const unit = located(run.path, () =>
    columnUnit(run, choice, (text) => warnings.push(`${run.path}: ${text}`)),
  );
  const rate = givenUnit(given.couplingUnit)?.size ?? (timestep ? 0.5 / timestep : 0);
  // H = E − i d = E + Im d − i Re d. The sign of the last is that of `imaginarySign`.
  scaleSeries(series, { energies: unit, real: rate, imaginary: rate });
  return { series, resolved: { ...given, prefix: ENERGY_FILE, first, last }, warnings };
}
