import type { Kernel } from '../../../ensemble/backend.js';
import { count, real, snakeCase, type Field } from '../../../ensemble/fields.js';
import type { FormulaCode } from '../../../expression/code.js';
import type { SamplerPlan } from '../samplers/sampler.js';
import { samplerNamed } from '../samplers/table.js';
import type { ChainRequest } from './request.js';
import { settingFields } from './settings.js';
import { evaluationCost } from './shape.js';
import type { KernelShape } from '../../../models/sampling/kernel.js';
import type { Space } from './space.js';

/** See shaders/sample/parcels.wgsl. A multiple of 4, which is a block of random numbers. */
const PARCEL_DIMENSIONS = 16;

/** A checkpoint stores the cells by position, so this order is part of its format. See docs/formats.md. */
function columnsOf(
  { parameters, beads, halves, replicas, tallyCount }: KernelShape,
  sampler: SamplerPlan,
): Field[] {
  const slots = halves * replicas;
  const stored = [
    real('position', slots * beads * parameters),
    real('logDensity', slots),
    ...(sampler.columns ?? []).map((name) => real(name, slots)),
    count('tried', slots * tallyCount),
    count('accepted', slots * tallyCount),
    real('suspect', parameters),
  ];
  return [count('draws'), count('suspectStep'), ...stored.map((field) => ({ ...field, stored: true }))];
}

function constantsOf(shape: KernelShape, formulas: number): Kernel['shader']['constants'] {
  const { parameters, beads, tallies, tallyCount, virial } = shape;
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
    CIRCULAR: shape.circular ?? false,
    TALLIES: tallyCount,
    ...Object.fromEntries(
      Object.entries(tallies).map(([name, place]) => [`${snakeCase(name).toUpperCase()}_TALLY`, place]),
    ),
    BURSTS: shape.longestBurst > 1,
    LONGEST_BURST: shape.longestBurst,
    FORMULAS: formulas,
    VIRIAL: virial,
    MEASURES: formulas > 0 || virial,
  };
}

/** The generated module `formulas`. */
function formulasModule(formulas: readonly FormulaCode[]): string {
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

export function samplingKernel(
  request: ChainRequest,
  space: Space,
  shape: KernelShape,
  sampler: SamplerPlan,
): Kernel {
  const { density, options, formulas = [] } = request;
  const { parameters, beads, halves } = shape;
  const { shader, reference } = samplerNamed(options.sampler.name);
  const codes = formulas.map(({ code }) => code);
  return {
    columns: columnsOf(shape, sampler),
    settings: [...density.fields, ...settingFields(sampler, shape)],
    measured: (formulas.length + 1) * halves,
    operations: 600 + 200 * beads * parameters + (sampler.evaluations ?? 1) * evaluationCost(request, space),
    lockstep: halves > 1,
    shader: {
      modules: { kernel: 'sample/kernel', sampler: shader, ...density.shader?.modules },
      constants: {
        ...density.shader?.constants,
        ...constantsOf(shape, formulas.length),
        ...sampler.constants,
      },
      generated: { ...density.shader?.generated, formulas: formulasModule(codes) },
    },
    reference: {
      module: 'sample/kernel',
      options: {
        shape,
        sampler: { module: reference, options: sampler.referenceOptions },
        density: density.reference,
        formulas: codes.map(({ javascript, constants }) => ({ javascript, constants })),
      },
    },
  };
}
