// The distribution that a job's trajectories start from.
import { InputError, located } from '../../errors.js';
import { distributionWithModes } from '../../initial/bath-modes.js';
import { beamOf, withBeam, type Beam } from '../../initial/beam.js';
import { isFixed, meanMomentum, type Distribution } from '../../initial/nuclei.js';
import { selectedStates, unusedSelectionWarnings } from '../../initial/selection.js';
import { basisEntry, mixtureOf, type Mixture } from '../../initial/state.js';
import { thermalEnergy } from '../../initial/thermal.js';
import type { Model } from '../../models/model.js';
import type { PointJob } from './point-job.js';
import { isRingPolymer, ringDistribution } from './ring-polymer.js';
import type { System } from './system.js';

export interface InitialDistribution {
  nuclei: Distribution;
  beam?: Beam;
  mixture: Mixture;
  /** Of the nuclei and the beam together. */
  mean: { position: number[]; momentum: number[] };
  /** Whether every trajectory starts alike. */
  isFixed: boolean;
}

function nucleiOf({ initial, method }: PointJob, model: Model): Distribution {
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

/** With the states that were selected in an initconds file numbered as the model's. */
function withSelectedStates(
  nuclei: Distribution,
  { model, states }: System,
  { initial }: PointJob,
): Distribution {
  const { listed, warnings = [] } = nuclei;
  const selection = listed?.selection;
  if (!selection) return nuclei;
  if (basisEntry(initial.state)[1] !== 'listed')
    return { ...nuclei, warnings: [...warnings, ...unusedSelectionWarnings(selection)] };
  const own = located(`initial.configurations: ${initial.configurations?.file}`, () =>
    selectedStates(selection, initial.state, { ...model, states }),
  );
  return { ...nuclei, listed: { ...listed, states: own } };
}

export function initialDistribution(system: System, job: PointJob): InitialDistribution {
  const { model, states } = system;
  const nuclei = withSelectedStates(nucleiOf(job, model), system, job);
  const beam = beamOf(job.initial, model, nuclei.position);
  const mixture = mixtureOf(job.initial.state, { states, spin: model.spin }, nuclei.listed?.states);
  const given: [number[], number[]] = [nuclei.position, meanMomentum(nuclei)];
  const [position, momentum] = beam ? withBeam(beam, ...given, model.mass) : given;
  // A beam draws its molecule's phase, and its place over the cell.
  const isBeamRandom = beam && (beam.rotor ?? job.cell);
  return {
    nuclei,
    beam,
    mixture,
    mean: { position, momentum },
    isFixed: isFixed(nuclei) && !isBeamRandom && mixture.weights.includes(1),
  };
}
