// The keys of a job with `task: sample`.
import { z } from 'zod';
import { InputError } from '../../../errors.js';
import { cellSchema } from '../../../job/keys/cell.js';
import {
  checked,
  choice,
  converted,
  formula,
  formulaOrNumber,
  interval,
  list,
  mapping,
  mustBe,
  oneOrMany,
  quantity,
  section,
  temperature,
  whole,
} from '../../../job/keys/fields.js';
import { geometrySchema, type Measured } from '../../../job/keys/observable.js';
import type { Quantity, Sweep } from '../../../job/keys/types.js';
import { modelSchema, type ResolvedModel } from '../../../job/model/named.js';
import type { ModelKeys } from '../../../job/model/types.js';
import { LIMITS } from '../../../limits.js';
import type { DensityNames } from '../densities/formula.js';
import type { LogDensityFunction } from '../densities/function.js';
import { ESTIMATORS, type EstimatorName } from '../plan/request.js';
import type { Molecule } from '../plan/space.js';
import { chainFields, type ChainJob, type ChainOptions } from './chain.js';

type Observed = EstimatorName | { name: string; formula: string };

/** What a job file with `task: sample` holds. Every key is described in docs/sampling.md. */
export interface SampleJob extends ChainJob {
  task: 'sample';
  density?: {
    /** With their starting values. */
    parameters: Readonly<Record<string, Quantity>>;
    constants?: Readonly<Record<string, Quantity>>;
    definitions?: Readonly<Record<string, string | number>>;
    log: string | number | LogDensityFunction;
  };
  model?: ModelKeys;
  temperature?: string;
  state?: { adiabatic: number };
  beads?: number;
  atoms?: readonly string[];
  fixed?: readonly (number | string)[];
  classical?: readonly (number | string)[];
  cell?: { vectors: readonly (readonly Quantity[])[]; periodic?: readonly boolean[] };
  start?: Quantity | readonly Quantity[] | readonly (readonly Quantity[])[];
  bounds?: Readonly<Record<string, readonly [Quantity | null, Quantity | null]>>;
  /** The names whose two bounds are one point, as those of an angle are. */
  periodic?: readonly string[];
  observe?: readonly (Observed | Measured)[];
  sweep?: Sweep;
  seed?: number;
}

interface CommonKeys extends ChainOptions {
  task: 'sample';
  start?: number | number[] | number[][];
  bounds?: Record<string, [number | null, number | null]>;
  periodic?: string[];
  observe?: Observed[];
  seed: number;
}

export interface DensityJob extends CommonKeys {
  density: DensityNames & { log: string | number | LogDensityFunction };
}

export interface ThermalJob extends CommonKeys, Omit<Molecule, 'thermalEnergy' | 'mass'> {
  model: ResolvedModel;
  temperature: number;
  state: { adiabatic: number };
}

const MOST_BEADS = 1024;

const text = (what: string): z.ZodType<string> => z.string(mustBe(what)).min(1, mustBe(what));

const values = mapping(quantity(), 'names with values, such as {a: 0}');
const named = section({ name: text('a name'), formula }, 'an estimator, or {name, formula}');

function commonKeys(
  dimension?: 'length',
): Pick<
  { [Key in keyof CommonKeys]-?: z.ZodType<CommonKeys[Key]> },
  'task' | 'start' | 'bounds' | 'periodic' | 'observe' | 'seed'
> {
  const number = quantity(dimension);

  const estimator = dimension ? choice('estimator', ESTIMATORS) : undefined;
  return {
    task: z.literal('sample'),
    start: converted<number | number[] | number[][]>((value) =>
      Array.isArray(value) && Array.isArray(value[0])
        ? z.array(list(number, 'a list of numbers'))
        : oneOrMany(number),
    ).optional(),
    bounds: mapping(
      interval('[0, 1] or [0, null]', dimension),
      'names with bounds, such as {a: [0, 1]}',
    ).optional(),
    periodic: list(text('a name'), 'a list of names that have bounds, such as [phase]').optional(),
    observe: z
      .array(
        converted<Observed>(
          (value) =>
            (typeof value === 'string' && estimator) ||
            ((geometrySchema(value) as z.ZodType | undefined)?.pipe(named) ?? named),
        ),
        mustBe('a list'),
      )
      .max(LIMITS.observables, mustBe(`a list of at most ${LIMITS.observables}`))
      .optional(),
    seed: whole(0),
  };
}

// Taken out before a schema is applied. It is listed so that a misspelling of it gets a suggestion.
const sweep = z.undefined().optional();

const densityJob = section(
  {
    ...commonKeys(),
    density: section(
      {
        parameters: values.refine(
          (given) => Object.keys(given).length > 0,
          'give at least one, with its starting value',
        ),
        constants: values.optional(),
        definitions: mapping(formulaOrNumber, 'names with formulas').optional(),
        log: converted<DensityJob['density']['log']>((value) =>
          typeof value === 'function' ? (value as LogDensityFunction) : formulaOrNumber,
        ),
      },
      'parameters and a log-density, such as {parameters: {a: 0}, log: -a^2}',
    ),
    ...chainFields('stretch'),
    sweep,
  },
  'a job',
);

const atomList = z.array(
  converted<number | string>((value) =>
    typeof value === 'string' && !/^\d+$/.test(value) ? value : whole(0),
  ),
  mustBe('a list of numbers or names'),
);

const thermalJob = section(
  {
    ...commonKeys('length'),
    model: modelSchema,
    temperature: temperature.refine((value) => value > 0, 'must be above 0'),
    state: section({ adiabatic: whole(0) }, 'a state, such as {adiabatic: 0}').default({ adiabatic: 0 }),
    beads: whole(1, MOST_BEADS).default(1),
    atoms: list(text('a species, such as H'), 'a list of species, such as [H, H]').optional(),
    fixed: atomList.optional(),
    classical: atomList.optional(),
    cell: cellSchema.optional(),
    ...chainFields('metropolis'),
    sweep,
  },
  'a job',
);

export const SAMPLE_KEYS = [
  ...new Set([thermalJob, densityJob].flatMap(({ shape }) => Object.keys(shape))),
].filter((key) => key !== 'sweep');

export function checkSampleJob(document: Record<string, unknown>): DensityJob | ThermalJob {
  if (document.density === undefined) {
    // So that a misspelt `density` is offered as such.
    checked(
      section(
        Object.fromEntries([...SAMPLE_KEYS, 'sweep'].map((key) => [key, z.unknown().optional()])),
        'a job',
      ),
      document,
    );
    if (document.model === undefined) throw new InputError('give a model with a temperature, or a density');
    return checked(thermalJob, document);
  }
  const foreign = Object.keys(document).find((key) => key in thermalJob.shape && !(key in densityJob.shape));
  if (foreign) throw new InputError(`${foreign}: it belongs with a model, and this job has a density`);
  return checked(densityJob, document);
}
