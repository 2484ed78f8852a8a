import { z } from 'zod';
import { isFailure, isProvider, type Provider } from '../../engines/provider.js';
import { whyDeviceCannotHold } from '../../ensemble/workload.js';
import { withExplicitModes } from '../../models/bath.js';
import { modelCode } from '../../models/code.js';
import type { Model } from '../../models/model.js';
import { diabatsAt, elementKernel } from './diabats.js';
import { resolvePath, type Line } from './path.js';
import { diagonaliser, surfaceWarnings, type SurfacePoint } from './point.js';
import { providedPoints, surfaceQuery, type ProvidedPoint } from './provided.js';
import { chooseBackend } from '../../job/backends.js';
import { checked, converted, list, oneOrMany, quantity, section, whole } from '../../job/keys/fields.js';
import { inFolder } from '../../job/keys/files.js';
import type { Quantity } from '../../job/keys/types.js';
import { anyModelSchema, buildAnyModel } from '../../job/model/any.js';
import { RESULT_FORMAT, timingOf } from '../../job/result.js';
import { withJournal } from '../../job/resumable.js';
import type { RunContext, PreparedJob, TaskResult } from '../../job/task.js';
import type { ModelKeys } from '../../job/model/types.js';

/** Every key is described in docs/surfaces.md. */
export interface SurfaceJob {
  task: 'surface';
  model: ModelKeys;
  at?: readonly (Quantity | readonly Quantity[])[];
  along?: Partial<Line<Quantity>>;
}

export interface SurfaceResult<Point = SurfacePoint> extends TaskResult<SurfaceJob, Point> {
  /** Their names. */
  coordinates: string[];
}

const length = quantity('length');
const position = oneOrMany(length).transform((value) => [value].flat());

const schema = section(
  {
    task: z.literal('surface'),
    model: anyModelSchema,
    at: list(position, 'a list of positions, such as [[-2], [0]]').optional(),
    along: section(
      {
        coordinate: converted<string | number>((value) =>
          typeof value === 'string' && !/^\d+$/.test(value) ? value : whole(0),
        ).optional(),
        from: length.optional(),
        to: length.optional(),
        points: whole(2).optional(),
        through: position.optional(),
      },
      'a line, such as {from: -5, to: 5}',
    ).optional(),
  },
  'a group of keys',
).refine(({ at, along }) => !at || !along, 'give at or along, not both');

function report({ onProgress }: RunContext, done: number, total: number): void {
  onProgress?.({ fraction: done / total, done, total, unit: 'positions' });
}

async function run(
  job: SurfaceJob,
  model: Model,
  positions: number[][],
  context: RunContext,
): Promise<SurfaceResult> {
  const started = performance.now();
  const [code, states] = [modelCode(model), model.potential.length];
  const kernel = elementKernel(code, states, model.coordinates.length);
  const obstacle = whyDeviceCannotHold(kernel, { modelConstant: code.constants });
  // With no operations to repay a compilation, `auto` takes the f64 reference.
  const { backend } = await chooseBackend(context.backend, { operations: 0, kernels: [kernel], obstacle }, 1);
  const ready = performance.now();
  const diagonalise = diagonaliser(backend.info.precision);
  const points: SurfacePoint[] = [];
  try {
    for await (const diabats of diabatsAt(backend, code, states, positions)) {
      context.signal?.throwIfAborted();
      points.push(diagonalise(positions[points.length], diabats));
      report(context, points.length, positions.length);
    }
  } finally {
    await backend.close();
  }
  return {
    format: RESULT_FORMAT,
    job,
    backend: backend.info,
    timing: timingOf(started, ready),
    warnings: [...model.warnings, ...surfaceWarnings(points)],
    coordinates: model.coordinates,
    points,
  };
}

function runProvided(
  job: SurfaceJob,
  provider: Provider,
  positions: number[][],
  context: RunContext,
): Promise<SurfaceResult<ProvidedPoint>> {
  const started = performance.now();
  return withJournal(provider, context, positions.length * provider.states, async (evaluator) => {
    const ready = performance.now();
    const queries = positions.map((position) => surfaceQuery(provider, position));
    let done = 0;
    const answers = await evaluator.evaluate(queries, () => report(context, ++done, positions.length));
    report(context, positions.length, positions.length);
    const failures = answers.filter(isFailure).map(({ failure }) => failure);
    if (failures.length === answers.length)
      throw new Error(`the model failed at every position: ${failures[0]}`);
    const pointOf = providedPoints(provider.states);
    const warnings = [
      ...provider.warnings,
      ...(evaluator.warning ? [evaluator.warning] : []),
      ...failures
        .slice(0, 1)
        .map(
          (failure) =>
            `the model failed at ${failures.length} of ${answers.length} positions, first with: ${failure}`,
        ),
    ];
    return {
      format: RESULT_FORMAT,
      job,
      backend: evaluator.info,
      timing: timingOf(started, ready),
      warnings,
      coordinates: provider.coordinates,
      points: answers.map((answer, n) => pointOf(queries[n], answer)),
    };
  });
}

export function prepare(document: unknown, folder: string): PreparedJob<SurfaceResult<ProvidedPoint>> {
  const { at, along, ...rest } = inFolder(folder, () => checked(schema, document));
  const built = buildAnyModel(rest.model);
  if (isProvider(built)) {
    // A line of the usual length could take hours, so it has to be asked for.
    const own = built.molecule && !along ? [built.molecule.geometry] : undefined;
    const { positions, ...where } = resolvePath(built, at ?? own, along);
    const job = { ...rest, ...where };
    return { job, run: (context) => runProvided(job, built, positions, context) };
  }
  const model = withExplicitModes(built);
  const { positions, ...where } = resolvePath({ ...model, states: model.potential.length }, at, along);
  const job = { ...rest, ...where };
  return { job, run: (context) => run(job, model, positions, context) };
}
