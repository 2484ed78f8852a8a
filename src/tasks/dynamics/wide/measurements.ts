// How a wide kernel measures each number: from its columns, from the states, or from two vectors at a time.
import { snakeCase } from '../../../ensemble/fields.js';
import type { Stage } from '../../../ensemble/stages.js';
import { times } from '../../../numerics/numbers.js';
import {
  histogramPart,
  observerInputs,
  type Observer,
  type PlacedMeasurement,
} from '../kernel/measurements.js';
import type { Part } from '../kernel/part.js';
import { QUANTITIES, type Population, type ResultQuantity } from '../observables.js';
import type { Estimator, WideMethodPlan } from '../methods/method.js';
import { stage, type Operations } from './operations.js';

const ESTIMATORS: Record<Required<Population>['estimator'], Estimator> = {
  transformed: { active: 1 },
  classical: { active: 1 },
  quantum: { amplitudes: 1 },
  wigner: { amplitudes: 1, active: 1, dephased: 1 },
};

/** A measurement that is a sum over vectors in the diabatic basis. */
export interface Tally {
  basis: Population['basis'] | 'densityMatrix';
  estimator: Estimator;
  /** The state with the largest share counts as 1, and the others as 0. */
  takesLargest?: boolean;
}

/** The share of a multiplicity is the same in both bases, but the largest state is not. */
function isOfMchStates({ basis, takesLargest }: Tally): boolean {
  return basis === 'mch' || (basis === 'multiplicity' && takesLargest === true);
}

export function tallyOf({ observer }: PlacedMeasurement, { estimator }: WideMethodPlan): Tally | undefined {
  if (observer === 'diabaticPopulation') return { basis: 'diabatic', estimator };
  if (observer === 'diabaticDensityMatrix') return { basis: 'densityMatrix', estimator };
  const population = QUANTITIES[observer as ResultQuantity]?.population;
  if (!population) return undefined;
  const named = population.estimator ?? (estimator.dephased ? 'transformed' : undefined);
  const takesLargest = named === 'classical';
  return { basis: population.basis, estimator: named ? ESTIMATORS[named] : estimator, takesLargest };
}

const BY_SURFACE: Observer[] = ['adiabaticPopulation', 'reflected', 'transmitted'];

/** Whether it is read off the row's states and its amplitudes on them, which must then be found again. */
function needsStates(
  { observer }: PlacedMeasurement,
  { estimator }: WideMethodPlan,
  byAmplitudes = false,
): boolean {
  if (BY_SURFACE.includes(observer)) return !estimator.active || byAmplitudes;
  return ['amplitudePopulation', 'energies', 'amplitudes'].includes(observer);
}

function observerCall(one: PlacedMeasurement, layout: readonly PlacedMeasurement[]): string {
  const { observer, name, offset, formula } = one;
  if (observer === 'column')
    return `observe(${offset}u, f32(count(columns::${snakeCase(name).toUpperCase()}_COLUMN)));`;
  const file = formula ? 'formula_observables' : 'wide::observables';
  return `package::dynamics::${file}::observe_${snakeCase(observer)}(${observerInputs(one, layout).join(', ')});`;
}

export function measuringParts(layout: readonly PlacedMeasurement[], method: WideMethodPlan): Part[] {
  const direct = layout.filter((one) => !tallyOf(one, method) && one.observer !== 'amplitudes');
  const wgsl = [
    'import package::{dynamics::{types::Evaluated, weight::observe}, ensemble::cells::count};',
    'fn observe_all() {',
    ...direct.map((one) => observerCall(one, layout)),
    '}',
  ];
  return [histogramPart(layout), { generated: { measurements: wgsl.join('\n') } }];
}

class Measuring {
  private readonly tallies: (Tally & { at: number })[];
  /** Of the recorded amplitudes. */
  private readonly amplitudesAt?: number;
  private readonly hasStates: boolean;

  constructor(
    private readonly operations: Operations,
    layout: readonly PlacedMeasurement[],
    method: WideMethodPlan,
  ) {
    this.tallies = layout.flatMap((one) => {
      const tally = tallyOf(one, method);
      return tally ? [{ ...tally, at: one.offset }] : [];
    });
    this.amplitudesAt = layout.find(({ observer }) => observer === 'amplitudes')?.offset;
    this.hasStates =
      layout.some((one) => needsStates(one, method, operations.conditions.SCATTERS_POPULATIONS)) ||
      this.tallies.some(({ estimator }) => estimator.amplitudes);
  }

  stages(): Stage[] {
    const { operations, tallies, hasStates } = this;
    const ofMch = tallies.filter(isOfMchStates);
    // The MCH states can take the place of the row's own, unless each of those is to be projected on them.
    const needsBoth = ofMch.some(({ estimator }) => estimator.dephased);
    const mch = needsBoth ? operations.decomposition('mchDecomposition') : 'decomposition';
    const findMch = ofMch.length > 0 ? operations.decomposeSpinFree(mch) : [];
    const viewed = operations.vectors('viewed');
    const whole = [
      ...(hasStates ? [operations.eigenproblem.fromEigenbasis('decomposition', 'amplitudes', viewed)] : []),
      ...(needsBoth ? [] : findMch),
      ...this.tally(hasStates ? viewed : 'vectors', mch, false),
    ];
    return [
      ...(hasStates || ofMch.length > 0 ? [stage('displace'), ...operations.elements()] : []),
      ...(hasStates ? this.findStates() : []),
      stage('observe'),
      ...(needsBoth ? findMch : []),
      ...this.bySurface(mch),
      ...(tallies.length > 0 ? whole : []),
    ];
  }

  /** Leaves the amplitudes at the row's own time in `amplitudes`, with the active state. */
  private findStates(): Stage[] {
    const { operations } = this;
    const isCorrected = operations.conditions.CORRECTS;
    return [
      operations.hamiltonian({ share: 1, after: 0 }),
      ...operations.decompose(),
      ...(isCorrected ? [stage('uncorrect')] : []),
      operations.eigenproblem.toEigenbasis(
        'decomposition',
        isCorrected ? 'amplitudes' : 'vectors',
        'amplitudes',
      ),
      stage('view'),
    ];
  }

  /** What needs the part of ψ on each surface. */
  private bySurface(mch: string): Stage[] {
    const { operations, amplitudesAt } = this;
    const { STATES, SURFACE_STATES } = operations.counts;
    if (amplitudesAt === undefined && !this.tallies.some(({ estimator }) => estimator.dephased)) return [];
    return times(Math.ceil(STATES / SURFACE_STATES / 2), (n) => 2 * SURFACE_STATES * n).flatMap(
      (firstState) => [
        stage('project', { counts: { firstState } }),
        operations.eigenproblem.fromEigenbasis('decomposition', 'viewed'),
        ...this.tally('viewed', mch, true),
        ...(amplitudesAt === undefined
          ? []
          : [
              stage('record_amplitudes', {
                addresses: { source: this.inFileBasis('viewed') },
                counts: { firstState, place: amplitudesAt },
              }),
            ]),
      ],
    );
  }

  private inFileBasis(vectors: string): string {
    return this.operations.counts.SPIN_BASIS_ENTRIES > 0 ? this.operations.vectors('shown') : vectors;
  }

  /** The vectors are ψ and the active state, or the parts of ψ on two surfaces. */
  private tally(vectors: string, mch: string, areParts: boolean): Stage[] {
    const { operations } = this;
    const { counts, eigenproblem } = operations;
    const shown = this.inFileBasis(vectors);
    const wanted = this.tallies.filter(({ estimator }) => !areParts || estimator.dephased);
    const hasMch = wanted.some(isOfMchStates);
    const groups = {
      diabatic: counts.STATE_OF_DATA,
      multiplicity: counts.MULTIPLICITY_OF_DATA,
      mch: counts.SPIN_FREE_STATE_OF_DATA,
    };
    const tallies = wanted.map((tally): Stage => {
      const { basis, estimator, takesLargest, at } = tally;
      const { amplitudes = 0, active = 0, shift = 0, dephased = 0 } = estimator;
      const reals = areParts
        ? { first: -dephased, second: -dephased, shift: 0 }
        : { first: amplitudes, second: active, shift };
      if (basis === 'densityMatrix')
        return stage('tally_density', {
          addresses: { source: shown },
          counts: { place: at },
          reals,
          parts: counts.STATES,
        });
      return stage('tally', {
        addresses: { source: isOfMchStates(tally) ? 'projected' : shown, decomposition: mch },
        counts: {
          place: at,
          groups: groups[basis],
          byLevel: Number(isOfMchStates(tally)),
          takesLargest: Number(takesLargest === true),
        },
        reals,
      });
    });
    return [
      ...(shown === vectors ? [] : [operations.changeSpinBasis(counts.TO_FILE_DATA, vectors, shown)]),
      ...(hasMch ? [eigenproblem.toEigenbasis(mch, shown, operations.vectors('projected'))] : []),
      ...tallies,
    ];
  }
}

export function measureStages(
  operations: Operations,
  layout: readonly PlacedMeasurement[],
  method: WideMethodPlan,
): Stage[] {
  return new Measuring(operations, layout, method).stages();
}
