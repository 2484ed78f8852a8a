import type { KernelShape } from '../../../models/sampling/kernel.js';
import type { SamplerPlan } from '../samplers/sampler.js';
import { samplerNamed } from '../samplers/table.js';
import type { ChainRequest } from './request.js';
import type { Space } from './space.js';

/** The most arithmetic that a walker does in one burst. */
const BURST_OPERATIONS = 8000;

/** Roughly the arithmetic operations in the density of one state. */
export function evaluationCost({ density }: ChainRequest, { beads, free }: Space): number {
  return beads * (density.operations + 4 * free.length);
}

/**
 * A dispatch costs far more than a move on a simple density, so each half makes several moves in a row. That slows
 * the mixing of a small ensemble, and of replicas, which swap only between bursts.
 */
function longestBurst(request: ChainRequest, space: Space): number {
  const { sampler, tempering, walkers } = request.options;
  if (!samplerNamed(sampler.name).usesOtherWalkers || tempering) return 1;
  const limits = [32, walkers / (4 * space.free.length), BURST_OPERATIONS / evaluationCost(request, space)];
  return 2 ** Math.max(0, Math.floor(Math.log2(Math.min(...limits))));
}

export function shapeOf(request: ChainRequest, space: Space, sampler: SamplerPlan): KernelShape {
  const { options, density } = request;
  const { beads, axes } = space;
  const species = sampler.bySpecies ? space.species.length : 0;
  const ownTallies = sampler.tallies ?? [];
  const swap = 1 + ownTallies.length;
  const firstSpecies = options.tempering ? swap + 1 : swap;
  const bounded = [...density.lower, ...density.upper].some(Number.isFinite);
  return {
    parameters: space.names.length,
    beads,
    halves: samplerNamed(options.sampler.name).usesOtherWalkers ? 2 : 1,
    replicas: options.tempering?.replicas ?? 1,
    axes,
    species,
    tallies: {
      move: 0,
      ...Object.fromEntries(ownTallies.map((name, n) => [name, 1 + n])),
      swap,
      species: firstSpecies,
    },
    tallyCount: firstSpecies + species,
    longestBurst: longestBurst(request, space),
    bounded,
    periodic: space.cell !== undefined,
    circular: density.period !== undefined,
    // The virial leaves out the force of a wall.
    virial:
      beads > 1 &&
      !bounded &&
      (request.estimators ?? []).some((name) => name === 'kineticEnergy' || name === 'totalEnergy'),
  };
}
