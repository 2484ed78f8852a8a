import { count, real, type Field } from '../../../ensemble/fields.js';
import { reciprocalVectors } from '../../../initial/cell.js';
import type { SamplerName } from '../options.js';
import type { ChainRequest } from './request.js';
import type { KernelShape } from './shape.js';
import { freeDimensions, type Space } from './space.js';

/** The numbers of one run. Changing them takes no new kernel. */
export type SamplerSettings = {
  lowerBound: number[];
  upperBound: number[];
  stiffness: number[];
  /** By replica: the power of the density, and the chance that an internal mode is redrawn. */
  temperingPower: number[];
  internalRatio: number[];
  /** By replica, then dimension. 0 holds a dimension still. */
  stepSize: number[];
  movementRatio: number;
  /** By parameter: the number of its atom among those that are not fixed, and of its species. */
  atomNumber: number[];
  speciesNumber: number[];
  freeAtoms: number;
  freeDimensions: number;
  jitter: number;
  stretchScale: number;
  gamma: number;
  burst: number;
  cellVector: number[];
  reciprocalVector: number[];
};

/** Stands for a missing bound, since a shader has no infinity. */
export const LARGEST_BOUND = 1e30;

/** Those that a sampler's shader reads. */
export function settingFields(sampler: SamplerName, shape: KernelShape): Field[] {
  const { parameters, beads, replicas, axes } = shape;
  const stepSize = real('stepSize', replicas * beads * parameters);
  const own: Record<SamplerName, Field[]> = {
    metropolis: [
      real('movementRatio'),
      count('freeAtoms'),
      real('internalRatio', replicas),
      stepSize,
      ...(shape.singleAtom ? [count('atomNumber', parameters)] : []),
      count('speciesNumber', parameters),
    ],
    hmc: [real('jitter'), stepSize],
    stretch: [real('stretchScale'), real('freeDimensions')],
    'differential-evolution': [real('gamma')],
  };
  return [
    real('temperingPower', replicas),
    count('burst'),
    ...own[sampler],
    real('lowerBound', parameters),
    real('upperBound', parameters),
    ...(beads > 1 ? [real('stiffness', beads * parameters)] : []),
    ...(shape.periodic ? [real('cellVector', axes ** 2), real('reciprocalVector', axes ** 2)] : []),
  ];
}

export function settingsOf({ density, options }: ChainRequest, space: Space): SamplerSettings {
  const { sampler, tempering = { replicas: 1, hottest: 1 } } = options;
  const { axes, fixed, cell } = space;
  const atoms = [...new Set(fixed.flatMap((held, k) => (held ? [] : [Math.floor(k / axes)])))];
  const numbers = new Map(atoms.map((atom, n) => [atom, n]));
  const dimensions = freeDimensions(space);
  const usualRatio = space.species.length > 0 ? 1 / atoms.length : 1;
  return {
    ...density.settings,
    lowerBound: density.lower.map((bound) => Math.max(bound, -LARGEST_BOUND)),
    upperBound: density.upper.map((bound) => Math.min(bound, LARGEST_BOUND)),
    stiffness: space.stiffness,
    temperingPower: Array.from({ length: tempering.replicas }, (_, rung) =>
      rung === 0 ? 1 : tempering.hottest ** (-rung / (tempering.replicas - 1)),
    ),
    burst: 1,
    internalRatio: [],
    stepSize: [],
    movementRatio: (sampler.name === 'metropolis' && sampler.movementRatio) || usualRatio,
    atomNumber: fixed.map((_, k) => numbers.get(Math.floor(k / axes)) ?? atoms.length),
    speciesNumber: space.speciesNumber,
    freeAtoms: atoms.length,
    freeDimensions: dimensions,
    jitter: sampler.name === 'hmc' ? sampler.jitter : 0,
    stretchScale: sampler.name === 'stretch' ? sampler.scale : 0,
    // The best for a Gaussian (ter Braak).
    gamma: (sampler.name === 'differential-evolution' && sampler.gamma) || 2.38 / Math.sqrt(2 * dimensions),
    cellVector: cell?.vectors.flat() ?? [],
    reciprocalVector: cell ? reciprocalVectors(cell, fixed.length).flat() : [],
  };
}
