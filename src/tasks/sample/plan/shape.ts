import type { SamplerName } from '../options.js';
import type { ChainRequest } from './request.js';
import type { Space } from './space.js';

/** All that a kernel's code depends on, but for the density and the formulas. */
export interface KernelShape {
  parameters: number;
  beads: number;
  halves: number;
  replicas: number;
  axes: number;
  species: number;
  /** Where each kind of move is counted. The species have one each, from `species` on. */
  tallies: Record<'move' | 'internal' | 'divergence' | 'swap' | 'species' | 'count', number>;
  leapfrogSteps: number;
  /** The most moves that a walker makes before the other half has its turn. */
  longestBurst: number;
  singleAtom: boolean;
  /** Whether a Metropolis move draws a uniform number for each dimension. */
  selective: boolean;
  bounded: boolean;
  periodic: boolean;
  virial: boolean;
}

/** The most arithmetic that a walker does in one burst. */
const BURST_OPERATIONS = 8000;

/** Whether a sampler moves walkers by the positions of others. */
export function isEnsembleMove(name: SamplerName): boolean {
  return name === 'stretch' || name === 'differential-evolution';
}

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
  if (!isEnsembleMove(sampler.name) || tempering) return 1;
  const limits = [32, walkers / (4 * space.free.length), BURST_OPERATIONS / evaluationCost(request, space)];
  return 2 ** Math.max(0, Math.floor(Math.log2(Math.min(...limits))));
}

export function shapeOf(request: ChainRequest, space: Space, movementRatio: number): KernelShape {
  const { sampler, tempering } = request.options;
  const { beads, axes } = space;
  const isMetropolis = sampler.name === 'metropolis';
  const singleAtom = isMetropolis && sampler.moves === 'single-atom';
  const species = isMetropolis ? space.species.length : 0;
  const swap = sampler.name === 'hmc' || (isMetropolis && beads > 1) ? 2 : 1;
  const firstSpecies = tempering ? swap + 1 : swap;
  const bounded = [...request.density.lower, ...request.density.upper].some(Number.isFinite);
  return {
    parameters: space.names.length,
    beads,
    halves: isEnsembleMove(sampler.name) ? 2 : 1,
    replicas: tempering?.replicas ?? 1,
    axes,
    species,
    tallies: {
      move: 0,
      internal: 1,
      divergence: 1,
      swap,
      species: firstSpecies,
      count: firstSpecies + species,
    },
    leapfrogSteps: sampler.name === 'hmc' ? sampler.leapfrogSteps : 0,
    longestBurst: longestBurst(request, space),
    singleAtom,
    selective: isMetropolis && (singleAtom || beads > 1 || movementRatio < 1),
    bounded,
    periodic: space.cell !== undefined,
    // The virial leaves out the force of a wall.
    virial:
      beads > 1 &&
      !bounded &&
      (request.estimators ?? []).some((name) => name === 'kineticEnergy' || name === 'totalEnergy'),
  };
}
