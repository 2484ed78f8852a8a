// Dynamics on a model that is evaluated: what a method needs of the provider, and what cannot be had from it.
import type { OptionalOutput, Provider } from '../../../engines/provider.js';
import { count, real } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import type { Mixture } from '../../../initial/state.js';
import type { Dynamics } from '../dynamics.js';
import type { Flags } from './flags.js';
import type { Part } from './assemble.js';
import type { Method } from '../methods/method.js';
import { nameOf, type Observable } from '../observables.js';

/** What the states are followed by from step to step. */
export type Source = 'energies' | 'diabatic' | 'overlaps' | 'couplings';

export interface Provision {
  provider: Provider;
  source: Source;
  /** At every step. */
  wanted: OptionalOutput[];
  /** The states whose gradients every step needs. Absent if that is the active one. */
  gradients?: number[];
  /** The states that a trajectory may start on. */
  firstGradients: number[];
}

const NO_BASIS = 'needs a diabatic basis, which this model does not give';

/** Why a provider cannot give an observable, if it cannot. */
export function whyUnprovided(observable: Observable, { gives, states }: Provider): string | undefined {
  const name = nameOf(observable);
  if (name === 'adiabaticDensityMatrix' && !(gives.includes('diabatic') && states === 2))
    return `${name} needs the same signs for the states of all trajectories, which this model does not fix`;
  const isDiabatic = name === 'diabaticPopulation' || name === 'diabaticDensityMatrix';
  return isDiabatic && !gives.includes('diabatic') ? `${name} ${NO_BASIS}` : undefined;
}

function checkAdiabatic(
  { gives }: Provider,
  { method: { name }, field }: Dynamics,
  { hasAmplitudes }: Method,
  flags: Partial<Flags>,
  needsVectors: boolean,
): void {
  if (flags.DIABATIC_START) throw new InputError(`initial.state: a diabatic start ${NO_BASIS}`);
  if (flags.DIABATIC) throw new InputError(`method.representation: diabatic ${NO_BASIS}`);
  if (field) throw new InputError(`field ${NO_BASIS}`);
  if (gives.includes('couplings')) return;
  if (hasAmplitudes && !gives.includes('overlaps')) {
    throw new InputError(
      `method: ${name} needs couplings between the states, which this model does not give. Use lzbl or classical.`,
    );
  }
  if (flags.VECTOR_COUPLINGS)
    throw new InputError('method.couplings: this model gives no coupling vectors. Use overlaps.');
  if (needsVectors || name === 'mash' || name === 'multistate-mash')
    throw new InputError(`method: ${name} needs coupling vectors, and this model gives only overlaps`);
  if (flags.ALONG_COUPLING)
    throw new InputError(
      'method.rescale: this model gives no coupling vectors. Use gradient-difference or velocity.',
    );
}

/** Refuses a job that needs more than the provider gives. */
export function provisionOf(provider: Provider, job: Dynamics, method: Method, mixture: Mixture): Provision {
  const { gives } = provider;
  const flags = method.parts.reduce<Partial<Flags>>((all, part) => ({ ...all, ...part.flags }), {
    DIABATIC_START: mixture.basis === 'diabatic',
  });
  if (job.cell && !provider.mayBePeriodic)
    throw new InputError('cell: this model is of an isolated molecule, which wrapping would tear apart');
  if (gives.includes('diabatic'))
    return { provider, source: 'diabatic', wanted: ['diabatic'], gradients: [], firstGradients: [] };
  const needsAll = !method.abilities.includes('activeState') || job.method.name === 'afssh';
  checkAdiabatic(provider, job, method, flags, needsAll);
  const source = !method.hasAmplitudes ? 'energies' : gives.includes('overlaps') ? 'overlaps' : 'couplings';
  const needsVectors = source === 'couplings' || needsAll || flags.VECTOR_COUPLINGS;
  const states = [...mixture.weights.keys()];
  return {
    provider,
    source,
    wanted: [
      ...(source === 'overlaps' ? (['overlaps'] as const) : []),
      ...(needsVectors ? (['couplings'] as const) : []),
    ],
    gradients: needsAll ? states : undefined,
    firstGradients: states.filter((state) => mixture.weights[state] > 0),
  };
}

/** The columns of fallback/provided/states.ts. */
export function providedPart({ provider: { states, mass }, source }: Provision): Part {
  const couplings = ((states * (states - 1)) / 2) * mass.length;
  return {
    flags: { PROVIDED: true },
    columns: [
      ...(source === 'diabatic' ? [] : [count('providerState', states), real('stateSign', states)]),
      ...(source === 'overlaps' ? [real('lastPosition', mass.length)] : []),
      ...(source === 'couplings'
        ? [
            real('lastCoupling', couplings),
            real('earlierCoupling', couplings),
            count('straightCoupling', states ** 2),
          ]
        : []),
    ],
  };
}
