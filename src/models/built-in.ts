// How a built-in model is described, and how its description becomes a model. The models are in library/.
import { times } from '../numerics/numbers.js';
import { modelFromFormulas } from './formulas.js';
import type { Formulas, Model, Oscillator } from './model.js';
import { withCurves, type Curves } from './tabulated.js';

/** What a parameter measures, so that a job may give it with a unit. */
export type ParameterDimension =
  'energy' | 'length' | 'inverse length' | 'inverse area' | 'force' | 'force constant' | 'pure number';

/** The default of a parameter that the job must give. */
export const REQUIRED = 'required';
/** The default of a parameter that the model can do without, or derive. */
export const OPTIONAL = 'optional';

/** A default is in atomic units, or a string with its unit. */
export type Parameter = [value: number | string, dimension: ParameterDimension, range?: 'positive'];

/** A key that changes the form of a model: a count, or a choice of names. */
export type Option =
  { value: number; least: number; most: number } | { value: string; names: readonly string[] };

/** A model's keys as a job has set them, in atomic units. */
export type ModelSettings = Record<string, number | number[] | string | undefined>;

export interface BuiltInFormulas extends Pick<Formulas, 'definitions' | 'potential' | 'bath'> {
  /** `x`, if absent. */
  coordinates?: string[];
  oscillator?: Oscillator;
  /** A part that is added to the formulas. */
  tabulated?: { what: string; curves(): Curves };
}

export interface BuiltInModel<Given = Record<string, number>> {
  description: string;
  citation?: string;
  /** Absent if the model fixes its masses. Formulas may use a single one, as `mass`. */
  mass?: number | number[];
  /** Formulas may use them. */
  parameters: Record<string, Parameter>;
  options?: Record<string, Option>;
  form(settings: Given): BuiltInFormulas;
  /** Without it, that of `scan`. */
  range?: Model['range'];
  /** Defaults of `hopswarm scatter`: a start and a box clear of the coupling, and the momenta of interest. */
  scan?: { position: number; box: number; momentum: { from: number; to: number; step: number } };
}

/** A model with settings of any type. */
export type AnyBuiltIn = BuiltInModel<never>;

export function instantiate(entry: AnyBuiltIn, settings: ModelSettings): Model {
  const { coordinates = ['x'], oscillator, tabulated, ...formulas } = entry.form(settings as never);
  const numbers = [...Object.keys(entry.parameters), 'mass'].flatMap((key) => {
    const value = settings[key];
    return typeof value === 'number' ? [[key, value] as const] : [];
  });
  const mass = (settings.mass ?? []) as number | number[];
  const model = modelFromFormulas({
    ...formulas,
    coordinates,
    mass,
    parameters: Object.fromEntries(numbers),
  });
  const { scan, range = scan && ([scan.position, -scan.position] as [number, number]) } = entry;
  const complete = { ...model, oscillator, range, warnings: [] };
  return tabulated ? withCurves(complete, tabulated.curves()) : complete;
}

export function twoStates(V00: string, V11: string, V01: string): string[][] {
  return [
    [V00, V01],
    [V01, V11],
  ];
}

/** `x` for one coordinate, and x0, x1, … for more. */
export function numberedCoordinates(count: number): string[] {
  return count === 1 ? ['x'] : times(count, (k) => `x${k}`);
}
