import type { Kernel } from '../../../ensemble/backend.js';
import { count, real, type Field } from '../../../ensemble/fields.js';
import type { FormulaCode } from '../../../expression/code.js';
import type { SamplerName } from '../options.js';
import type { ChainRequest } from './request.js';
import { settingFields } from './settings.js';
import { evaluationCost, type KernelShape } from './shape.js';
import type { Space } from './space.js';

/** What the reference needs to know beside the settings. */
export interface SamplingOptions {
  sampler: SamplerName;
  shape: KernelShape;
  density: Kernel['reference'];
  formulas: Pick<FormulaCode, 'javascript' | 'constants'>[];
}

/** See shaders/sample/parcels.wgsl. A multiple of 4, which is a block of random numbers. */
const PARCEL_DIMENSIONS = 16;

function columnsOf({ parameters, beads, halves, replicas, tallies, leapfrogSteps }: KernelShape): Field[] {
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

function constantsOf(shape: KernelShape, formulas: number): Kernel['shader']['constants'] {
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
    FORMULAS: formulas,
    VIRIAL: virial,
    MEASURES: formulas > 0 || virial,
  };
}

function observeFunction(formulas: readonly FormulaCode[]): string {
  return [
    'import package::sample::state::{Point, UNDEFINED};',
    `alias Observed = array<f32, ${Math.max(formulas.length, 1)}>;`,
    ...formulas.map(({ wgsl }) => wgsl),
    'fn observe(x: Point) -> Observed {',
    ...formulas.map((_, n) => `let f${n} = formula_${n}(x);`),
    `return Observed(${formulas.map((_, n) => `select(UNDEFINED, f${n}.value, f${n}.defined)`).join(', ')});`,
    '}',
  ].join('\n');
}

export function samplingKernel(request: ChainRequest, space: Space, shape: KernelShape): Kernel {
  const { density, options, formulas = [] } = request;
  const sampler = options.sampler.name;
  const { parameters, beads, halves, leapfrogSteps } = shape;
  const codes = formulas.map(({ code }) => code);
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
      modules: {
        kernel: 'sample/kernel',
        sampler: `sample/samplers/${sampler.replace('-', '_')}`,
        ...density.shader?.modules,
      },
      constants: { ...density.shader?.constants, ...constantsOf(shape, formulas.length) },
      generated: { ...density.shader?.generated, formulas: observeFunction(codes) },
    },
    reference: { module: 'sample/kernel', options: reference },
  };
}
