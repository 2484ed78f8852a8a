// The keys of an observable that the user defines: its name, its histogram, and bonds, angles and dihedrals.
import { z } from 'zod';
import { isName } from '../../expression/parse.js';
import { LIMITS } from '../../limits.js';
import { GEOMETRY } from '../../models/geometry.js';
import { formula, isRecord, mustBe, quantity, section, whole } from './fields.js';
import type { Quantity } from './types.js';

/** Built-in observables, and the columns of the CSV files. One more name would refuse a job that once ran. */
const RESERVED_NAMES = [
  'reflected',
  'transmitted',
  'adiabaticPopulation',
  'amplitudePopulation',
  'diabaticPopulation',
  'adiabaticDensityMatrix',
  'diabaticDensityMatrix',
  'position',
  'momentum',
  'velocity',
  'kineticEnergy',
  'potentialEnergy',
  'totalEnergy',
  'extendedEnergy',
  'temperature',
  'hops',
  'frustratedHops',
  'collapses',
  'weight',
  'scattering',
  'quantumNumbers',
  'dissociation',
  'time',
  'method',
  'started',
  'finished',
  'unfinished',
  'failed',
];

export const observableName = z
  .string(mustBe('a name for the result'))
  .refine(isName, mustBe('a name of letters, digits and _, with no digit first'))
  .refine(
    (name) => !RESERVED_NAMES.includes(name) && !(name in Object.prototype),
    mustBe('a name that results do not use already'),
  );

export const histogram = section(
  { from: quantity(), to: quantity(), bins: whole(1, LIMITS.bins).default(50) },
  'its range, such as {from: -10, to: 10, bins: 50}',
).refine(({ from, to }) => from < to, 'from must be below to');

type Measure = keyof typeof GEOMETRY;

/** Such as `{ bond: [0, 1] }`. See docs/molecules.md. */
export type Measured = { [Key in Measure]: Record<Key, readonly number[]> }[Measure] & { name?: string };

export type GeometryObservable = Measured & {
  where?: string;
  histogram?: { from: Quantity; to: Quantity; bins?: number };
};

interface NamedFormula {
  name: string;
  formula: string;
  where?: string;
  histogram?: z.output<typeof histogram>;
}

/** It is short for a formula. */
function geometry(measure: Measure): z.ZodType<NamedFormula> {
  const wanted = mustBe(`${GEOMETRY[measure]} atoms, counted from 0`);
  const shared = {
    name: observableName.optional(),
    where: formula.optional(),
    histogram: histogram.optional(),
  };
  const atoms = z.array(whole(0), wanted).length(GEOMETRY[measure], wanted);
  return section(
    { ...shared, ...({ [measure]: atoms } as { bond: typeof atoms }) },
    'an observable',
  ).transform(({ [measure as 'bond']: atoms, name, ...rest }) => {
    const centre =
      measure === 'dihedral' && rest.histogram ? [(rest.histogram.from + rest.histogram.to) / 2] : [];
    const text = `${measure}(${[...atoms, ...centre].join(', ')})`;
    return { name: name ?? [measure, ...atoms].join('_'), formula: text, ...rest };
  });
}

/** The schema of `value`, if it names a bond, an angle or a dihedral. */
export function geometrySchema(value: unknown): z.ZodType<NamedFormula> | undefined {
  const measure = (Object.keys(GEOMETRY) as Measure[]).find((key) => isRecord(value) && key in value);
  return measure && geometry(measure);
}
