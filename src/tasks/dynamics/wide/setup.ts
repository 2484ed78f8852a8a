// What one sweep point's kernels have in common, on wide rows.
import { count, packed, real } from '../../../ensemble/fields.js';
import { checkCombination } from '../checks.js';
import { initialDistribution } from '../distribution.js';
import { MOST_SUBSTEPS } from '../kernel/field.js';
import { FormulaSet } from '../kernel/formulas.js';
import { compensated, type Part } from '../kernel/part.js';
import {
  dividingSurfaceOf,
  methodContext,
  scatteringAndTemperaturePart,
  type Setup,
} from '../kernel/setup.js';
import { planStopping, stoppingPart } from '../kernel/stopping.js';
import { hasColumn, type WideMethodPlan } from '../methods/method.js';
import { methodOf } from '../methods/table.js';
import { withStillMotions } from '../motions/still-motions.js';
import type { PointJob } from '../point-job.js';
import type { WideSystem } from '../system.js';
import { WIDE_ACCESS } from './formulas.js';
import { dataPart, modelParts } from './model-data.js';
import { spinParts } from './spin-data.js';
import { startParts } from './start-data.js';

export interface WideSetup extends Setup {
  system: WideSystem;
  method: Setup['method'] & WideMethodPlan;
}

/** A little over SHARC's 0.02 fs, of which an optical cycle of 1 fs has 50. */
const LONGEST_SUBSTEP = 0.83;

export function planWideMethod(system: WideSystem, job: PointJob): WideSetup['method'] {
  const { wide } = methodOf(job.method);
  if (!wide) throw new Error(`${job.method.name} has no wide rows`);
  return {
    ...wide.plan(job.method, methodContext(system, job)),
    shader: wide.shader,
    reference: wide.reference,
  };
}

function rowPart({ states, ownCoordinates }: WideSystem, timestep: number): Part {
  const energies = ['commonEnergy', 'electronicEnergy', 'kineticEnergy', 'totalEnergy', 'initialEnergy'];
  const diagnostics = ['energyDrift', 'peakKinetic', 'aliasedMixing', 'degenerateShare'];
  const vectors = [
    real('vectors', 16 * Math.ceil(states / 4)),
    ...compensated('position', ownCoordinates),
    ...compensated('momentum', ownCoordinates),
    real('gradient', ownCoordinates),
  ];
  return {
    columns: [
      ...[...energies, ...diagnostics].map((name) => real(name)),
      count('entered'),
      count('degenerateStart'),
      ...vectors.map(packed),
    ],
    reals: { timestep },
  };
}

/** The bounds go into the data, since they may be too many for settings. */
function withBoundsAsData({ reals = {}, ...part }: Part): Part[] {
  const { lowerBound, upperBound } = reals as Record<string, number[]>;
  return [part, dataPart('LOWER_BOUND_DATA', lowerBound), dataPart('UPPER_BOUND_DATA', upperBound)];
}

function fieldParts({ field, timestep }: PointJob, { states }: WideSystem, formulas: FormulaSet): Part[] {
  if (!field) return [];
  const {
    formula,
    parameters,
    substeps = Math.min(MOST_SUBSTEPS, Math.ceil(timestep / LONGEST_SUBSTEP)),
  } = field;
  formulas.add('field', 'field.formula', formula, { inputs: ['t'], parameters });
  return [{ constants: { FIELD: true, SUBSTEPS: substeps }, operations: 100 * substeps * states ** 2 }];
}

/** Time reversal cancels the force on a real model and, to first order, on a Kramers pair. */
function berryWarnings({ form, model, ownCoordinates }: WideSystem): string[] {
  const hasPhase = form.hamiltonian.imaginary.some((element) => element >= 0);
  if (!hasPhase || form.hasKramersPairs || model.spin || ownCoordinates < 2) return [];
  return [
    'the phase of a coupling depends on the coordinates, which can bend the paths on one surface by a Berry force. ' +
      'This method leaves that out. Compare with ehrenfest or spin-mapping, which have it.',
  ];
}

export function setUpWide(system: WideSystem, job: PointJob): WideSetup {
  const { model, states, ownCoordinates } = system;
  const planned = planWideMethod(system, job);
  checkCombination(job, planned, system);
  const initial = initialDistribution(system, job);
  const method = withStillMotions(planned, job, system, initial);
  const formulas = new FormulaSet(system, hasColumn(method, 'activeState'), {}, WIDE_ACCESS);
  const stopping = planStopping(job.until, job.timestep, ownCoordinates);
  const dividingSurface = dividingSurfaceOf(job, system, initial, stopping);
  // See "Spin-orbit coupling" in docs/wide-rows.md.
  const corrects = model.spin?.isCoupled === true && method.hasAmplitudes && !job.field;
  const parts = [
    rowPart(system, job.timestep),
    ...method.parts,
    ...withBoundsAsData(stoppingPart(stopping, job.until.when, formulas)),
    scatteringAndTemperaturePart(job, system, method, dividingSurface),
    ...fieldParts(job, system, formulas),
    { constants: { CORRECTS: corrects, IS_MAPPED: !method.estimator.active } },
    { warnings: method.estimator.active || method.direction ? berryWarnings(system) : [] },
    ...modelParts(system, corrects || job.field !== undefined),
    ...spinParts(states, model.spin),
    ...startParts(model.mass, initial.nuclei, initial.mixture),
  ];
  return { system, method, initial, stopping, dividingSurface, formulas, parts };
}
