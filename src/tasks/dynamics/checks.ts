// Whether a job's method can do what the rest of the job asks for.
import { InputError } from '../../errors.js';
import { whyProviderCannotGive } from './kernel/provided.js';
import { hasColumn, type MethodPlan, type WideMethodPlan } from './methods/method.js';
import { methodOf, methodsThat } from './methods/table.js';
import {
  methodSpecificQuantity,
  nameOf,
  QUANTITIES,
  quantitiesOf,
  type Observable,
  type ResultQuantity,
} from './observables.js';
import type { PointJob } from './point-job.js';
import type { System } from './system.js';

function gives(method: MethodPlan | WideMethodPlan, quantity: ResultQuantity): boolean {
  const { isColumn, population } = QUANTITIES[quantity];
  // Only a method with both amplitudes and an active state has a choice of estimators.
  if (population) return 'estimator' in method && method.estimator.dephased !== undefined;
  return isColumn ? hasColumn(method, quantity) : method.gives?.includes(quantity) === true;
}

/** Why a method cannot give an observable, if it cannot. */
export function whyMethodCannotGive(
  observable: Observable,
  method: MethodPlan,
  name: string,
  { provider, model, form }: System,
): string | undefined {
  const quantity = methodSpecificQuantity(observable);
  if (quantity && !gives(method, quantity))
    return `${nameOf(observable)} needs ${QUANTITIES[quantity].needs}, not ${name}`;
  const { population } = quantitiesOf(observable).map((one) => QUANTITIES[one])[0] ?? {};
  if (population && population.basis !== 'diabatic' && !model.spin)
    return `${nameOf(observable)} needs a model that knows its multiplicities, as a template does`;
  if (population && !form)
    return `${nameOf(observable)} needs ${methodsThat(({ wide }) => wide)}, not ${name}`;
  return provider && whyProviderCannotGive(observable, provider);
}

export function checkCombination(job: PointJob, method: MethodPlan, system: System): void {
  const { name } = job.method;
  if (job.cell && system.model.bond)
    throw new InputError(
      'cell: the model diatomic is not periodic, and would be torn apart at the boundary. Type its bond as a formula of the nearest images.',
    );
  const refusal = job.observe
    .map((observable) => whyMethodCannotGive(observable, method, name, system))
    .find(Boolean);
  if (refusal) throw new InputError(`observe: ${refusal}`);
  if (job.field && !methodOf(job.method).takesField)
    throw new InputError(`field needs ${methodsThat(({ takesField }) => takesField)}, not ${name}`);
  if ('beads' in job.method && (job.constraints ?? job.initial.atom ?? job.initial.diatomic))
    throw new InputError(`${name} takes no constraints and no beam`);
}
