import type { EnsembleSize } from '../ensemble/size.js';
import type { Cell } from '../initial/cell.js';
import type { Model } from '../models/model.js';
import type { Constraints, ExternalField } from './additions.js';
import { inputsOf } from './formulas.js';
import { touchesEveryMode, type MethodOptions } from './methods/table.js';
import { scatteringOf, type Observable } from './observables.js';
import type { RecordOptions } from './record.js';
import type { Initial } from './start.js';
import { coordinateNumber, type Until } from './stopping.js';
import { coordinateNames } from './system.js';

/** One sweep point of a job, in atomic units. */
export interface Dynamics<Method = MethodOptions> {
  method: Method;
  initial: Initial;
  timestep: number;
  until: Until;
  every?: number;
  trajectories: EnsembleSize;
  observe: Observable[];
  field?: ExternalField;
  constraints?: Constraints;
  cell?: Cell;
  record?: RecordOptions;
}

/** Whether a job needs a bath's modes as ordinary coordinates, which is slower, and limits their count on a device. */
export function needsExplicitModes(job: Dynamics, model: Model): boolean {
  if (!model.bath) return false;
  const { initial, until } = job;
  const names = coordinateNames(model);
  const own = model.coordinates.length;
  const namesModes = (value: unknown): boolean => Array.isArray(value) && value.length === names.length;
  const scattering = scatteringOf(job.observe);
  const stopsByModes =
    until.when !== undefined &&
    inputsOf('until.when', until.when, model, names).some(
      ([, { kind, index = -1 }]) => index >= own || kind.endsWith('Energy'),
    );
  return (
    touchesEveryMode(job.method) ||
    [
      job.constraints,
      job.cell,
      initial.width,
      initial.configurations,
      initial.chain,
      initial.sample,
      initial.atom,
      initial.diatomic,
    ].some((key) => key !== undefined) ||
    [initial.position, initial.momentum, initial.wigner?.frequency].some(namesModes) ||
    (own === 0 &&
      [initial.position, initial.momentum, initial.wigner?.frequency, until.outside].some(Boolean)) ||
    (Array.isArray(until.outside?.[0]) && namesModes(until.outside)) ||
    (scattering !== undefined && coordinateNumber(scattering.coordinate, names) >= own) ||
    stopsByModes
  );
}
