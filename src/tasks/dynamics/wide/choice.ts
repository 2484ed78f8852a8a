// Whether a job runs on narrow rows or on wide ones. The answer depends on the job alone, and not on the backend.
import { expectedRows } from '../../../ensemble/size.js';
import { WIDE_COMPILE_SECONDS } from '../../../ensemble/stages.js';
import { InputError } from '../../../errors.js';
import { stepsUntil } from '../../../job/times.js';
import { modelSize } from '../../../models/matrix/build.js';
import type { MatrixForm } from '../../../models/matrix/form.js';
import type { Model } from '../../../models/model.js';
import { BEAM_SCALARS } from '../kernel/beam.js';
import { isDressed } from '../kernel/field.js';
import { methodOf, methodsThat } from '../methods/table.js';
import { isFormula, nameOf, QUANTITIES, quantitiesOf } from '../observables.js';
import type { PointJob } from '../point-job.js';

/** What only wide rows have, if the job has any. */
export function wideFeatureOf(
  { method, field, observe, initial }: PointJob,
  model: Model,
): string | undefined {
  if (model.withoutFormulas) return `a model that ${model.withoutFormulas}`;
  if (field && isDressed(field, model)) return 'a field with dressed surfaces';
  const { wide } = methodOf(method);
  const option = wide?.ownOption?.(method);
  if (option) return `method.${option}`;
  const { state } = initial;
  if (state.active === 'largest' && 'diabatic' in state) return 'initial.state.active: largest';
  const population = observe.flatMap(quantitiesOf).find((name) => QUANTITIES[name].population);
  // Another method is told that it cannot give the observable.
  return wide && population && `the observable ${population}`;
}

const BEAM_NAMES = new RegExp(`\\b(?:${BEAM_SCALARS.join('|')})\\b`);

/** What wide rows lack, if the job has any. */
function narrowFeatureOf(job: PointJob, model: Model): string | undefined {
  const { method, initial, field, observe, until } = job;
  const { wide } = methodOf(method);
  if (!wide) return `the method ${method.name}. Use ${methodsThat(({ wide }) => wide)}`;
  const option = wide.lackingOption?.(method);
  if (option) return `method.${option}`;
  const keys = {
    'a bath': model.bath,
    constraints: job.constraints,
    'a cell': job.cell,
    'a beam': initial.atom ?? initial.diatomic,
    'field.surfaces: field-free': field && !isDressed(field, model),
  };
  const key = Object.entries(keys).find(([, given]) => given)?.[0];
  if (key) return key;
  const formulas = [
    until.when,
    ...observe.flatMap((one) => (isFormula(one) ? [one.formula, one.where] : [])),
  ];
  if (model.mass.length <= 6 && formulas.some((text) => BEAM_NAMES.test(text ?? '')))
    return "formulas of a diatomic molecule's state";
  const lacking = observe.find(
    (one) => !isFormula(one) && (quantitiesOf(one).length === 0 || nameOf(one) === 'adiabaticDensityMatrix'),
  );
  return lacking && `the observable ${nameOf(lacking)}`;
}

// Rough CPU seconds on llvmpipe, for FSSH on dense vibronic models. See docs/performance.md.

function narrowSeconds(terms: number, model: Model, steps: number): number {
  const [states, coordinates] = [model.potential.length, model.mass.length];
  const compiling = 0.2 + (5 * coordinates + states ** 2) / 80 + 0.012 * terms;
  return compiling + steps * 4e-10 * (4 * terms + 8 * states ** 3 + 30 * coordinates);
}

function wideSeconds({ states, elements }: MatrixForm, coordinates: number, steps: number): number {
  const isCode = elements.kind === 'formulas';
  const terms = isCode
    ? 0
    : elements.linear.length + elements.curvature.length + 30 * elements.quadratic.length;
  const microseconds = 1 + 0.025 * states ** 2 + 0.0005 * states ** 3 + 0.025 * coordinates + 4e-4 * terms;
  return WIDE_COMPILE_SECONDS + (isCode ? 0.002 * elements.operations : 0) + steps * 1e-6 * microseconds;
}

/** The most that a narrow row holds. See SHADER_LIMITS in workload.ts. */
function fitsNarrow({ potential, mass }: Model): boolean {
  return potential.length <= 16 && mass.length <= 256;
}

/**
 * The model's matrix form, if the job is to run on wide rows. `points` is the count of those in its sweep, which share
 * the cost of compiling. Building the form takes time, and is left out where the answer is plain.
 */
export function chooseWide(
  job: PointJob,
  model: Model,
  points: number,
  formOf: () => MatrixForm,
): MatrixForm | undefined {
  const [needed, lacking] = [wideFeatureOf(job, model), narrowFeatureOf(job, model)];
  if (needed && lacking) throw new InputError(`${needed} cannot be combined with ${lacking}`);
  if (lacking) return undefined;
  if (needed || !fitsNarrow(model)) return formOf();
  const { time, maxSteps = Infinity } = job.until;
  const steps = points * expectedRows(job.trajectories) * Math.min(stepsUntil(time, job.timestep), maxSteps);
  const { terms } = modelSize(model);
  if (narrowSeconds(terms, model, 0) < WIDE_COMPILE_SECONDS) return undefined;
  const form = formOf();
  return wideSeconds(form, model.mass.length, steps) < narrowSeconds(terms, model, steps) ? form : undefined;
}
