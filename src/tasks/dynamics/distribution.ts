// The distribution that a job's trajectories start from.
import { InputError } from '../../errors.js';
import { distributionWithModes } from '../../initial/bath-modes.js';
import { beamOf, withBeam, type Beam } from '../../initial/beam.js';
import { isFixed, meanMomentum, type Distribution } from '../../initial/nuclei.js';
import { mixtureOf, type Mixture } from '../../initial/state.js';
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

export function initialDistribution({ model, states }: System, job: PointJob): InitialDistribution {
  const nuclei = nucleiOf(job, model);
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
