// Dynamics on a model that is evaluated: what a method needs of the provider, and what cannot be had from it.
import type { Provider, ProviderUse } from '../../../engines/provider.js';
import { count, real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { Mixture } from '../../../initial/state.js';
import { hasColumn, type MethodPlan } from '../methods/method.js';
import { nameOf, type Observable } from '../observables.js';
import type { PointJob } from '../point-job.js';
import type { System } from '../system.js';
import type { Part } from './part.js';

const NO_BASIS = 'needs a diabatic basis, which this model does not give';

/** Why a provider cannot give an observable, if it cannot. */
export function whyProviderCannotGive(
  observable: Observable,
  { gives, states }: Provider,
): string | undefined {
  const name = nameOf(observable);
  if (name === 'adiabaticDensityMatrix' && !(gives.includes('diabatic') && states === 2))
    return `${name} needs the same signs for the states of all trajectories, which this model does not fix`;
  const isDiabatic = name === 'diabaticPopulation' || name === 'diabaticDensityMatrix';
  return isDiabatic && !gives.includes('diabatic') ? `${name} ${NO_BASIS}` : undefined;
}

function checkAdiabatic(
  { gives }: Provider,
  { method: { name }, field }: PointJob,
  method: MethodPlan,
  mixture: Mixture,
): void {
  if (mixture.basis === 'diabatic') throw new InputError(`initial.state: a diabatic start ${NO_BASIS}`);
  if (method.isDiabatic) throw new InputError(`method.representation: diabatic ${NO_BASIS}`);
  if (field) throw new InputError(`field ${NO_BASIS}`);
  if (gives.includes('couplings')) return;
  if (method.hasAmplitudes && !gives.includes('overlaps')) {
    throw new InputError(
      `method: ${name} needs couplings between the states, which this model does not give. Use lzbl or classical.`,
    );
  }
  if (method.needsCouplingVectors ?? needsAllGradients(method))
    throw new InputError(
      method.needsCouplingVectors?.refusal ??
        `method: ${name} needs coupling vectors, and this model gives only overlaps`,
    );
}

/** With them come the coupling vectors, which are the other elements of ∇V. */
function needsAllGradients(method: MethodPlan): boolean {
  return method.needsAllGradients ?? !hasColumn(method, 'activeState');
}

/** Refuses a job that needs more than the provider gives. */
export function providerUseOf(
  provider: Provider,
  job: PointJob,
  method: MethodPlan,
  mixture: Mixture,
): ProviderUse {
  const { gives } = provider;
  if (job.cell && !provider.mayBePeriodic)
    throw new InputError('cell: this model is of an isolated molecule, which wrapping would tear apart');
  if (gives.includes('diabatic'))
    return { tracking: 'diabatic', wanted: ['diabatic'], gradients: [], firstGradients: [] };
  checkAdiabatic(provider, job, method, mixture);
  const needsAll = needsAllGradients(method);
  const tracking = !method.hasAmplitudes ? 'energies' : gives.includes('overlaps') ? 'overlaps' : 'couplings';
  const needsVectors = tracking === 'couplings' || needsAll || method.needsCouplingVectors?.atEveryStep;
  const states = [...mixture.weights.keys()];
  return {
    tracking,
    wanted: [
      ...(tracking === 'overlaps' ? (['overlaps'] as const) : []),
      ...(needsVectors ? (['couplings'] as const) : []),
    ],
    gradients: needsAll ? states : undefined,
    firstGradients: states.filter((state) => mixture.weights[state] > 0),
  };
}

/** The columns of fallback/provided/states.ts. */
export function providedPart({ tracking }: ProviderUse, { states, steppedCoordinates }: System): Part {
  const couplings = ((states * (states - 1)) / 2) * steppedCoordinates;
  return {
    constants: { PROVIDED: true },
    columns: [
      ...(tracking === 'diabatic' ? [] : [count('providerState', states), real('stateSign', states)]),
      ...(tracking === 'overlaps' ? [real('lastPosition', steppedCoordinates)] : []),
      ...(tracking === 'couplings'
        ? [
            real('lastCoupling', couplings),
            real('earlierCoupling', couplings),
            count('straightCoupling', states ** 2),
          ]
        : []),
    ],
  };
}
