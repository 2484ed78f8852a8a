import type { Kernel } from '../ensemble/backend.js';
import { count, real, type Field } from '../ensemble/fields.js';
import type { FormulaCode } from '../expression/code.js';
import type { SamplerName } from './options.js';
import type { ChainRequest } from './request.js';
import type { Space } from './space.js';

/** All that a kernel's code depends on, but for the density and the formulas. */
export interface Shape {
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

/** What the reference needs to know beside the settings. */
export interface SamplingOptions {
  sampler: SamplerName;
  shape: Shape;
  density: Kernel['reference'];
  formulas: Pick<FormulaCode, 'javascript' | 'constants'>[];
}

/** The numbers of one run. Changing them takes no new kernel. */
export type SamplerSettings = {
  lowerBound: number[];
  upperBound: number[];
  stiffness: number[];
  /** By replica: the power of the density, and the chance that an internal mode is redrawn. */
  coldness: number[];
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

/** The most arithmetic that a walker does in one burst. */
const BURST_OPERATIONS = 8000;

/** See shaders/sampling/parcels.wgsl. A multiple of 4, which is a block of random numbers. */
const PARCEL_DIMENSIONS = 16;

/** Whether a sampler moves walkers by the positions of others. */
export function isEnsembleMove(name: SamplerName): boolean {
  return name === 'stretch' || name === 'differential-evolution';
}

function evaluationCost({ density }: ChainRequest, { beads, free }: Space): number {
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

export function shapeOf(request: ChainRequest, space: Space, movementRatio: number): Shape {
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

function settingFields(sampler: SamplerName, shape: Shape): Field[] {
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
    real('coldness', replicas),
    count('burst'),
    ...own[sampler],
    real('lowerBound', parameters),
    real('upperBound', parameters),
    ...(beads > 1 ? [real('stiffness', beads * parameters)] : []),
    ...(shape.periodic ? [real('cellVector', axes ** 2), real('reciprocalVector', axes ** 2)] : []),
  ];
}

function columnsOf({ parameters, beads, halves, replicas, tallies, leapfrogSteps }: Shape): Field[] {
  const slots = halves * replicas;
  const stored = [
    real('position', slots * beads * parameters),
    real('logDensity', slots),
    ...(leapfrogSteps > 0 ? [real('energyError', slots)] : []),
    count('tried', slots * tallies.count),
    count('accepted', slots * tallies.count),
    real('suspect', parameters),
  ];
  return [count('draws'), count('suspectStep'), ...stored.map((field) => ({ ...field, stored: true }))];
}

function constantsOf(shape: Shape, formulas: number): Kernel['shader']['constants'] {
  const { parameters, beads, tallies, singleAtom, virial } = shape;
  const parcel = Math.min(beads * parameters, PARCEL_DIMENSIONS);
  return {
    PARAMETERS: parameters,
    DIMENSIONS: beads * parameters,
    STATE_PARCELS: Math.ceil((beads * parameters) / parcel),
    PARCEL_DIMENSIONS: parcel,
    PARCEL_BLOCKS: Math.ceil(parcel / 4),
    BEADS: beads,
    PAIRED_MODES: Math.floor((beads - 1) / 2),
    EVEN_BEADS: beads % 2 === 0,
    POLYMER: beads > 1,
    HALVES: shape.halves,
    REPLICAS: shape.replicas,
    TEMPERED: shape.replicas > 1,
    AXES: shape.axes,
    SPECIES: shape.species,
    BOUNDED: shape.bounded,
    // A polymer's bounds hold for its beads, and not for its modes.
    BOUNCES: shape.bounded && beads === 1,
    PERIODIC: shape.periodic,
    TALLIES: tallies.count,
    MOVE_TALLY: tallies.move,
    INTERNAL_TALLY: tallies.internal,
    DIVERGENCE_TALLY: tallies.divergence,
    SWAP_TALLY: tallies.swap,
    SPECIES_TALLY: tallies.species,
    LEAPFROG_STEPS: shape.leapfrogSteps,
    BURSTS: shape.longestBurst > 1,
    LONGEST_BURST: shape.longestBurst,
    SINGLE_ATOM: singleAtom,
    SELECTIVE: shape.selective,
    GAUSSIAN_DRAWS: beads > 1 || !singleAtom,
    FORMULAS: formulas,
    VIRIAL: virial,
    MEASURES: formulas > 0 || virial,
  };
}

function observeFunction(formulas: readonly FormulaCode[]): string {
  return [
    ...formulas.map(({ wgsl }) => wgsl),
    'fn observe(x: Point) -> Observed {',
    ...formulas.map((_, n) => `let f${n} = formula_${n}(x);`),
    `return Observed(${formulas.map((_, n) => `select(UNDEFINED, f${n}.value, f${n}.defined)`).join(', ')});`,
    '}',
  ].join('\n');
}

export function samplingKernel(request: ChainRequest, space: Space, shape: Shape): Kernel {
  const { density, options, formulas = [] } = request;
  const sampler = options.sampler.name;
  const { parameters, beads, halves, leapfrogSteps } = shape;
  const codes = formulas.map(({ code }) => code);
  const parts = {
    walker: true,
    parcels: true,
    density: true,
    estimators: true,
    [sampler]: true,
    steps: halves === 1,
    polymer: beads > 1,
    slope: leapfrogSteps > 0 || shape.virial,
    tempering: shape.replicas > 1,
    cell: shape.periodic,
  };
  const files = Object.keys(parts).flatMap((name) => (parts[name] ? [`sampling/${name}`] : []));
  const evaluations = leapfrogSteps > 0 ? leapfrogSteps + 1 : sampler === 'metropolis' && beads > 1 ? 2 : 1;
  const reference: SamplingOptions = {
    sampler,
    shape,
    density: density.reference,
    formulas: codes.map(({ javascript, constants }) => ({ javascript, constants })),
  };
  return {
    columns: columnsOf(shape),
    settings: [...density.fields, ...settingFields(sampler, shape)],
    measured: (formulas.length + 1) * halves,
    operations: 600 + 200 * beads * parameters + evaluations * evaluationCost(request, space),
    lockstep: halves > 1,
    shader: {
      files: [...files, ...(density.shader?.files ?? [])],
      constants: { ...density.shader?.constants, ...constantsOf(shape, formulas.length) },
      generated: `${density.shader?.generated}\n${observeFunction(codes)}`,
    },
    reference: { module: 'sampling/kernel', options: reference },
  };
}
