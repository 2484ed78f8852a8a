// Checks that what a job asks for fits together, and gathers the parts of its kernel.
import { InputError } from '../../../errors.js';
import { beamOf, normalCoordinate, observedMolecule, withBeam, type Beam } from '../../../initial/beam.js';
import { distributionWithModes, type ExplicitModel } from '../../../initial/bath-modes.js';
import { isFixed, meanMomentum, type Distribution } from '../../../initial/nuclei.js';
import { mixtureOf } from '../../../initial/state.js';
import { thermalEnergy } from '../../../initial/thermal.js';
import type { Model } from '../../../models/model.js';
import { bathPart } from './bath.js';
import { beamParts, beamScalars } from './beam.js';
import { cellPart } from './cell.js';
import { constraintPart } from './constraints.js';
import type { Dynamics } from '../dynamics.js';
import { fieldPart } from './field.js';
import { FormulaSet } from './formulas.js';
import { sharedPart, type Part } from './assemble.js';
import type { Ability, Method } from '../methods/method.js';
import { describeMethod } from '../methods/table.js';
import { nameOf, needOf, QUANTITIES, quantitiesOf, scatteringOf, type Observable } from '../observables.js';
import { providedPart, provisionOf, whyUnprovided, type Provision } from './provided.js';
import { isRingPolymer, ringDistribution } from '../ring-polymer.js';
import { startPart } from './start.js';
import {
  coordinateNumber,
  dividing,
  stopping,
  stoppingPart,
  type Dividing,
  type Stopping,
} from './stopping.js';
import type { System } from '../system.js';

export interface Parts {
  /** All but those that measure. */
  parts: Part[];
  formulas: FormulaSet;
  method: Method;
  nuclei: Distribution;
  mean: { position: number[]; momentum: number[] };
  beam?: Beam;
  end: Stopping;
  sides: Dividing;
  /** Whether all trajectories are the same one, which leaves no sampling error. */
  deterministic: boolean;
  needsF64?: string;
  provision?: Provision;
}

const NEEDS: Record<Ability, string> = {
  activeState: 'a method with an active state',
  hops: 'a hopping method',
  amplitudePopulations: 'a method whose amplitudes are populations, such as fssh or ehrenfest',
  collapses: 'afssh',
  chain: 'rpmd or a Nosé-Hoover thermostat',
  field: 'fssh, even-sampling, ehrenfest or spin-mapping',
};

const PROJECTED_CHAIN =
  'the chain knows nothing of the constraints, and moving its configurations onto them is not canonical. Let a thermostat equilibrate them.';

/** Why a method cannot give an observable, if it cannot. */
export function whyUnobservable(
  observable: Observable,
  method: Pick<Method, 'abilities'>,
  name: string,
  provider?: System['provider'],
): string | undefined {
  const need = needOf(observable);
  return need && !method.abilities.includes(need)
    ? `${nameOf(observable)} needs ${NEEDS[need]}, not ${name}`
    : provider && whyUnprovided(observable, provider);
}

export function methodOf(system: System, { method, timestep, initial, observe }: Dynamics): Method {
  const seesCoherences = observe.flatMap(quantitiesOf).some((name) => QUANTITIES[name].seesCoherences);
  const start = 'diabatic' in initial.state ? 'diabatic' : 'adiabatic';
  return describeMethod(method, { system, timestep, start, seesCoherences });
}

function checkFit(job: Dynamics, method: Method, { provider, model }: System): void {
  const { name } = job.method;
  if (job.cell && model.bond)
    throw new InputError(
      'cell: the model diatomic is not periodic, and would be torn apart at the boundary. Type its bond as a formula of the nearest images.',
    );
  const refusal = job.observe
    .map((observable) => whyUnobservable(observable, method, name, provider))
    .find(Boolean);
  if (refusal) throw new InputError(`observe: ${refusal}`);
  if (job.field && !method.abilities.includes('field'))
    throw new InputError(`field needs ${NEEDS.field}, not ${name}`);
  if ('beads' in job.method && (job.constraints ?? job.initial.atom ?? job.initial.diatomic))
    throw new InputError(`${name} takes no constraints and no beam`);
  if (job.cell && 'remove' in job.method && job.method.remove?.includes('rotation'))
    throw new InputError('method.remove: a periodic system has no rotation to remove');
}

function nucleiOf({ initial, method }: Dynamics, model: Model): Distribution {
  if (!isRingPolymer(model) || !('beads' in method)) return distributionWithModes(initial, model);
  if (initial.wigner || (initial.position === undefined && !initial.drawn))
    throw new InputError(
      `initial: ${method.name} starts from a sample or a chain, or as a free ring about a position`,
    );
  return ringDistribution(
    distributionWithModes(initial, model.particle),
    model,
    thermalEnergy(method.temperature),
  );
}

/** Bounds leave the modes of a bath alone, unless they are listed for those too or there is nothing else. */
function boundedCount({ until: { outside } }: Dynamics, { model, names, own }: System): number {
  const apart = 'collective' in model ? (model as ExplicitModel).collective.mass.length : 0;
  const listsAll = Array.isArray(outside?.[0]) && outside.length === names.length;
  return apart > 0 && !listsAll ? apart : Math.min(own, names.length);
}

export function partsOf(system: System, job: Dynamics): Parts {
  const { model, names, own, states } = system;
  const { timestep, field, constraints, cell } = job;
  const method = methodOf(system, job);
  checkFit(job, method, system);
  const nuclei = nucleiOf(job, model);
  const started = beamOf(job.initial, model, nuclei.position);
  const seesMolecule =
    job.observe.some((observable) => quantitiesOf(observable).length === 0) || job.until.when !== undefined;
  const beam = started ?? (seesMolecule ? observedMolecule(model) : undefined);
  const formulas = new FormulaSet(system, method.abilities.includes('activeState'), beamScalars(beam));
  const mixture = mixtureOf(job.initial.state, states, nuclei.listed?.states);
  const provision = system.provider && provisionOf(system.provider, job, method, mixture);
  const start = startPart(
    system,
    nuclei,
    mixture,
    job.observe.includes('adiabaticDensityMatrix') || job.record !== undefined,
  );
  const end = stopping(job.until, timestep, boundedCount(job, system));
  const scattering = scatteringOf(job.observe);
  const given: [number[], number[]] = [nuclei.position, meanMomentum(nuclei)];
  const [position, momentum] = started ? withBeam(started, ...given, model.mass) : given;
  const along = coordinateNumber(scattering?.coordinate ?? (started ? normalCoordinate(started) : 0), names);
  const sides = dividing(end, along, position, momentum);
  const additions = [
    model.bath && bathPart(model.bath, timestep, nuclei.bath ?? (() => ({ position: 0, momentum: 0 }))),
    field && fieldPart(field, system, formulas),
    constraints && constraintPart(constraints, system, formulas),
    constraints && job.initial.drawn && { warnings: [PROJECTED_CHAIN] },
    cell && cellPart(cell, system, nuclei.isUnplaced ? undefined : (nuclei.listed?.positions[0] ?? position)),
    provision && providedPart(provision),
    ...(beam ? beamParts(beam, started !== undefined, cell) : []),
  ];
  const degreesOfFreedom =
    Math.max(own, names.length) - (constraints?.formulas.length ?? 0) - (method.frozenMotions ?? 0);
  if (degreesOfFreedom < 1)
    throw new InputError('constraints and method.remove together leave nothing to move');
  const outcomes: Part = {
    flags: {
      SCATTERING_COORDINATE: sides.coordinate,
      SCATTERS_POPULATIONS: scattering?.by === 'populations',
    },
    reals: { degreesOfFreedom, dividingPosition: sides.position, incidence: sides.incidence },
  };
  return {
    parts: [
      stoppingPart(end, job.until.when, formulas),
      sharedPart(system, timestep),
      ...method.parts,
      outcomes,
      ...additions.filter((part) => part !== undefined),
      start,
    ],
    formulas,
    method,
    nuclei,
    mean: { position, momentum },
    beam,
    end,
    sides,
    deterministic:
      !method.isRandom &&
      isFixed(nuclei) &&
      !(started && (started.rotor ?? cell)) &&
      mixture.weights.includes(1),
    needsF64: start.needsF64,
    provision,
  };
}
