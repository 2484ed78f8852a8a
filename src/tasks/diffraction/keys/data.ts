// A job's probe and its data, read or simulated.
import { located } from '../../../errors.js';
import { readMoments } from '../../../formats/axis-moments.js';
import { readCoefficients, type Coefficients } from '../../../formats/coefficients.js';
import { readCrossSections } from '../../../formats/elsepa.js';
import { readPatterns } from '../../../formats/patterns.js';
import { givenUnit } from '../../../job/keys/unit-keys.js';
import type { Alignment } from '../data/alignment.js';
import { scatteringOf, type Probe } from '../data/amplitudes.js';
import {
  dividedBy,
  paperFactor,
  selectData,
  strongestCorrelation,
  uncorrelated,
} from '../data/measurement.js';
import { coefficientsFrom } from '../data/patterns.js';
import { simulateCoefficients, withNoise, type ErrorModel } from '../data/simulate.js';
import type { Grid } from '../job.js';
import type { Molecule } from '../molecule/coordinates.js';
import { parametersOf, withLongerBondFirst, type Prior } from '../molecule/prior.js';
import { structureOf } from '../molecule/structure.js';
import { randomSequence } from '../random.js';
import { checkNames, checkedParameterValue } from './molecule.js';
import { inTaskUnits } from './quantities.js';
import type { CheckedJob } from './schema.js';

export interface JobData {
  coefficients: Coefficients;
  warnings: string[];
  truth?: Record<string, number>;
}

type Simulation = NonNullable<CheckedJob['simulate']>;

/** BIGR's. */
const DEFAULT_ROWS = [
  [2, 0, 0],
  [2, 0, 2],
  [4, 0, 0],
  [4, 0, 2],
  [4, 0, 4],
  [6, 0, 0],
] as const;

/** Passing over weaker correlations changes an error by less than a tenth or so. */
const NOTABLE_CORRELATION = 0.2;

export function probeOf({ probe }: CheckedJob): Probe {
  if (probe === 'xrays') return probe;
  const { electrons, amplitudes } = probe;
  return {
    energy: inTaskUnits(electrons, 'energy'),
    crossSections: amplitudes ? [amplitudes].flat().flatMap(readCrossSections) : undefined,
  };
}

function alignmentOf({ alignment }: CheckedJob, warn: (text: string) => void): Alignment {
  if (!alignment) throw new Error('the schema let a job pass without its alignment');
  return {
    moments: readMoments(alignment.file, { place: 'alignment', time: givenUnit(alignment.timeUnit), warn }),
    probeDuration: inTaskUnits(alignment.probeDuration, 'time'),
  };
}

function rangeOf(ends: readonly (string | 0)[] = [0]): [number, number] {
  const [least, most = Infinity] = ends.map((q) => inTaskUnits(q, 'inverse length'));
  return [least, most];
}

function pointsOf({ from, to, points }: Grid, kind: 'inverse length' | 'time'): number[] {
  const [first, last] = [inTaskUnits(from, kind), inTaskUnits(to, kind)];
  return Array.from({ length: points }, (_, n) => first + ((last - first) * n) / (points - 1));
}

export async function measuredData(
  job: CheckedJob,
  keys: NonNullable<CheckedJob['data']>,
  molecule: Molecule,
  probe: Probe,
): Promise<JobData> {
  const { file = '', patterns } = keys;
  const warnings: string[] = [];
  const warn = (text: string): void => void warnings.push(text);
  const [q, time, angle] = [keys.qUnit, keys.timeUnit, keys.angleUnit].map(givenUnit);
  const units = { place: 'data', q, time, angle, scalesQ: keys.qScale !== 1, warn };
  const { coefficients: all, warnings: ofFit } = patterns
    ? coefficientsFrom(readPatterns(patterns, units), alignmentOf(job, warn), job.rows)
    : { coefficients: await readCoefficients(file, units), warnings: [] };
  warnings.push(...ofFit);
  const calibrated = { ...all, q: all.q.map((q) => q * keys.qScale) };
  const chosen = located(patterns ?? file, () => selectData(calibrated, job.rows, rangeOf(job.qRange)));
  const { background } = scatteringOf(molecule.atoms, probe, chosen.q);
  const data = dividedBy(
    chosen,
    (ring, row) =>
      (keys.dividedByBackground ? 1 : background[ring]) *
      (keys.normalisation === 'paper' ? paperFactor(chosen.lmk[row]) : 1),
  );
  if (keys.correlatedErrors) return { coefficients: data, warnings };
  const correlation = strongestCorrelation(data);
  if (correlation > NOTABLE_CORRELATION)
    warnings.push(
      `the errors of different rows have correlations of up to ${correlation.toFixed(2)}, which are passed over, as BIGR does. ` +
        'Set data.correlatedErrors to allow for them.',
    );
  return { coefficients: uncorrelated(data), warnings };
}

function errorModelOf(job: CheckedJob, { errors }: Simulation, warn: (text: string) => void): ErrorModel {
  if (errors.name !== 'counting') return errors;
  return {
    ...errors,
    range: rangeOf(errors.qRange),
    times: pointsOf(errors.times, 'time'),
    alignment: alignmentOf(job, warn),
  };
}

/** The truth may have widths that the retrieval lacks. What it leaves out is as in the XYZ file, with no width. */
export function simulatedData(
  job: CheckedJob,
  keys: Simulation,
  molecule: Molecule,
  probe: Probe,
  { ordered }: Prior,
): JobData {
  const all = parametersOf(
    molecule,
    molecule.coordinates.map(({ name }) => name),
  );
  checkNames('simulate.truth', Object.keys(keys.truth), all);
  const given = all.map((one) =>
    Object.hasOwn(keys.truth, one.name)
      ? checkedParameterValue(one, keys.truth[one.name], ['simulate', 'truth'])
      : one.given,
  );
  const theta = withLongerBondFirst({ parameters: all, ordered }, given);
  const nonzero = [...all.keys()].filter((n) => !all[n].isWidth || theta[n] > 0);
  const ofFiles: string[] = [];
  const q = pointsOf(keys.q, 'inverse length');
  const { coefficients, warnings } = located('simulate', () =>
    simulateCoefficients({
      structure: structureOf(
        molecule,
        nonzero.map((n) => all[n]),
      ),
      theta: nonzero.map((n) => theta[n]),
      scattering: scatteringOf(molecule.atoms, probe, q),
      q,
      lmk: job.rows ?? DEFAULT_ROWS,
      errors: errorModelOf(job, keys, (text) => ofFiles.push(text)),
    }),
  );
  const exact = located('qRange', () => selectData(coefficients, undefined, rangeOf(job.qRange)));
  return {
    coefficients: keys.noise ? withNoise(exact, randomSequence(job.seed, 'noise')) : exact,
    warnings: [...ofFiles, ...warnings],
    truth: Object.fromEntries(all.map(({ name }, n) => [name, theta[n]])),
  };
}
