// What one sweep point's kernels have in common: every part but those that measure.
import type { ProviderUse } from '../../../engines/provider.js';
import { InputError } from '../../../errors.js';
import type { ExplicitModel } from '../../../initial/bath-modes.js';
import { normalCoordinate, observedMolecule, type Beam } from '../../../initial/beam.js';
import { gapRounding } from '../../../models/gap-rounding.js';
import { checkCombination } from '../checks.js';
import { initialDistribution, type InitialDistribution } from '../distribution.js';
import { hasColumn, type MethodContext, type MethodPlan } from '../methods/method.js';
import { withStillMotions } from '../motions/still-motions.js';
import { methodOf } from '../methods/table.js';
import { QUANTITIES, quantitiesOf, scatteringOf } from '../observables.js';
import type { PointJob } from '../point-job.js';
import type { System } from '../system.js';
import { bathPart } from './bath.js';
import { beamParts, beamScalars } from './beam.js';
import { cellPart } from './cell.js';
import { constraintPart } from './constraints.js';
import { fieldPart } from './field.js';
import { FormulaSet } from './formulas.js';
import type { Part } from './part.js';
import { providedPart, providerUseOf } from './provided.js';
import { startPart } from './start.js';
import { stepPart } from './step.js';
import {
  chooseDividingSurface,
  coordinateNumber,
  planStopping,
  stoppingPart,
  type DividingSurface,
  type Stopping,
} from './stopping.js';

type PlannedMethod = MethodPlan & { shader: string; reference: string };

export interface Setup {
  system: System;
  method: PlannedMethod;
  initial: InitialDistribution;
  /** The one that starts or, in a job that only observes a molecule, that molecule. */
  beam?: Beam;
  stopping: Stopping;
  dividingSurface: DividingSurface;
  formulas: FormulaSet;
  parts: Part[];
  /** Why f32 would get the start wrong, if it would. */
  needsF64?: string;
  providerUse?: ProviderUse;
}

const PROJECTED_CHAIN =
  'the chain knows nothing of the constraints, and moving its configurations onto them is not canonical. Let a thermostat equilibrate them.';

export function methodContext(system: System, { timestep, initial, observe, cell }: PointJob): MethodContext {
  const isMch = 'mch' in initial.state && system.model.spin?.isCoupled;
  return {
    system,
    timestep,
    start: 'diabatic' in initial.state ? 'diabatic' : isMch ? 'mch' : 'adiabatic',
    needsCoherences: observe.flatMap(quantitiesOf).some((name) => QUANTITIES[name].needsCoherences),
    isPeriodic: cell !== undefined,
  };
}

export function planMethod(system: System, job: PointJob): PlannedMethod {
  const description = methodOf(job.method);
  const plan = description.plan(job.method, methodContext(system, job));
  return { ...plan, shader: description.shader, reference: description.reference };
}

/** Formulas and the observables of a beam may name a diatomic molecule's properties. */
function mayObserveMolecule({ observe, until }: PointJob): boolean {
  return observe.some((observable) => quantitiesOf(observable).length === 0) || until.when !== undefined;
}

/** Bounds leave the modes of a bath alone, unless they are listed for those too or there is nothing else. */
function boundedCount({ until: { outside } }: PointJob, { model, names, ownCoordinates }: System): number {
  const besideBath = 'collective' in model ? (model as ExplicitModel).collective.mass.length : 0;
  const listsAll = Array.isArray(outside?.[0]) && outside.length === names.length;
  return besideBath > 0 && !listsAll ? besideBath : Math.min(ownCoordinates, names.length);
}

export function dividingSurfaceOf(
  job: PointJob,
  { names }: System,
  { beam, mean }: InitialDistribution,
  stopping: Stopping,
): DividingSurface {
  const along = scatteringOf(job.observe)?.coordinate ?? (beam ? normalCoordinate(beam) : 0);
  return chooseDividingSurface(stopping, coordinateNumber(along, names), mean.position, mean.momentum);
}

/** What scattering and the temperature are measured by. */
export function scatteringAndTemperaturePart(
  job: PointJob,
  { ownCoordinates, names }: System,
  method: MethodPlan,
  { coordinate, position, incidence }: DividingSurface,
): Part {
  const constrained = (job.constraints?.formulas.length ?? 0) + (method.frozenMotions ?? 0);
  const degreesOfFreedom = Math.max(ownCoordinates, names.length) - constrained;
  if (degreesOfFreedom < 1)
    throw new InputError('constraints and method.remove together leave nothing to move');
  return {
    constants: {
      SCATTERING_COORDINATE: coordinate,
      SCATTERS_POPULATIONS: scatteringOf(job.observe)?.by === 'populations',
    },
    reals: { degreesOfFreedom, dividingPosition: position, incidence },
  };
}

/** The bath, field, constraints and cell, of which a job may have any. */
function environmentParts(
  job: PointJob,
  system: System,
  { nuclei, mean }: InitialDistribution,
  formulas: FormulaSet,
): Part[] {
  const { timestep, field, constraints, cell } = job;
  const { bath } = system.model;
  // First, since the bonds of a constraint may cross the cell's faces.
  const periodic =
    cell &&
    cellPart(
      cell,
      system,
      formulas,
      nuclei.isUnplaced ? undefined : (nuclei.listed?.positions[0] ?? mean.position),
    );
  return [
    bath && bathPart(bath, timestep, nuclei.bath ?? (() => ({ position: 0, momentum: 0 }))),
    field && fieldPart(field, system, formulas),
    constraints && constraintPart(constraints, system, formulas),
    constraints && job.initial.drawn && { warnings: [PROJECTED_CHAIN] },
    periodic,
  ].filter((part) => part !== undefined);
}

function whyGapsNeedF64(
  { model, provider, code }: System,
  method: MethodPlan,
  position: number[],
): string | undefined {
  if (!method.needsExactGaps || provider || !code.wgsl || gapRounding(model, position) < 2 ** -16)
    return undefined;
  return "In f32, a large constant inside the model's formulas takes the digits of the gaps. Write it as a term of its own, or leave it out.";
}

export function setUp(system: System, job: PointJob): Setup {
  const planned = planMethod(system, job);
  checkCombination(job, planned, system);
  const initial = initialDistribution(system, job);
  const method = withStillMotions(planned, job, system, initial);
  const beam = initial.beam ?? (mayObserveMolecule(job) ? observedMolecule(system.model) : undefined);
  const formulas = new FormulaSet(system, hasColumn(method, 'activeState'), beamScalars(beam));
  const providerUse = system.provider && providerUseOf(system.provider, job, method, initial.mixture);
  const showsSigns = job.observe.includes('adiabaticDensityMatrix') || job.record !== undefined;
  const start = startPart(system, initial.nuclei, initial.mixture, showsSigns);
  const stopping = planStopping(job.until, job.timestep, boundedCount(job, system));
  const dividingSurface = dividingSurfaceOf(job, system, initial, stopping);
  const environment = environmentParts(job, system, initial, formulas);
  const parts = [
    stoppingPart(stopping, job.until.when, formulas),
    stepPart(system, method, job.timestep),
    ...method.parts,
    scatteringAndTemperaturePart(job, system, method, dividingSurface),
    ...environment,
    ...(providerUse ? [providedPart(providerUse, system)] : []),
    ...(beam ? beamParts(beam, initial.beam !== undefined, job.cell) : []),
    start,
  ];
  return {
    system,
    method,
    initial,
    beam,
    stopping,
    dividingSurface,
    formulas,
    parts,
    needsF64: start.needsF64 ?? whyGapsNeedF64(system, method, initial.mean.position),
    providerUse,
  };
}
