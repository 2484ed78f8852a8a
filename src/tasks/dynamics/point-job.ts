import type { EnsembleSize } from '../../ensemble/size.js';
import { setsBathModes } from '../../initial/bath-modes.js';
import type { Cell } from '../../initial/cell.js';
import type { AnyModel } from '../../job/model/any.js';
import type { Model } from '../../models/model.js';
import type { ExactOptions } from './exact/keys.js';
import type { Constraints } from './kernel/constraints.js';
import type { ExternalField } from './kernel/field.js';
import { inputsOf } from './kernel/formulas.js';
import type { Initial } from './kernel/start.js';
import { coordinateNumber, type Until } from './kernel/stopping.js';
import { methodOf, type MethodOptions } from './methods/table.js';
import { scatteringOf, type Observable } from './observables.js';
import { coordinateNames } from './system.js';

export interface RecordOptions {
  /** The first so many, or these, counted from 0. */
  trajectories: number | number[];
  every?: number;
  /** Whether each trajectory of a molecule gets files of its own. */
  separateFiles?: boolean;
}

/** One sweep point of a job, with one method, in atomic units and with every default. */
export interface PointJob<Method = MethodOptions> {
  task: 'dynamics';
  model: AnyModel;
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
  seed: number;
}

export type AnyPointJob = PointJob | PointJob<ExactOptions>;

export type AnyMethod = MethodOptions | ExactOptions;

/** Whether a job needs a bath's modes as ordinary coordinates, which is slower, and limits their count on a device. */
export function needsExplicitModes(job: PointJob, model: Model): boolean {
  if (!model.bath) return false;
  const { initial, until } = job;
  const names = coordinateNames(model);
  const ownCoordinates = model.coordinates.length;
  const { outside } = until;
  const scattering = scatteringOf(job.observe);
  const stopsByModes =
    until.when !== undefined &&
    inputsOf('until.when', until.when, model, names).some(
      ([, { kind, index = -1 }]) => index >= ownCoordinates || kind.endsWith('Energy'),
    );
  return (
    'beads' in job.method ||
    methodOf(job.method).movesEachMode?.(job.method) ||
    [job.constraints, job.cell, initial.atom, initial.diatomic].some(Boolean) ||
    setsBathModes(initial, model) ||
    (outside !== undefined &&
      (ownCoordinates === 0 || (Array.isArray(outside[0]) && outside.length === names.length))) ||
    (scattering !== undefined && coordinateNumber(scattering.coordinate ?? 0, names) >= ownCoordinates) ||
    stopsByModes
  );
}
