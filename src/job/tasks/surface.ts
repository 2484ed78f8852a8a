import { z } from 'zod';
import { settingsObstacle } from '../../ensemble/demand.js';
import { withExplicitModes } from '../../models/bath.js';
import { modelCode } from '../../models/code.js';
import type { Model } from '../../models/model.js';
import { diabatsAt, elementKernel } from '../../surface/diabats.js';
import { resolvePath, type Line } from '../../surface/path.js';
import { diagonaliser, surfaceWarnings, type SurfacePoint } from '../../surface/point.js';
import { chooseBackend } from '../backends.js';
import { checked, converted, list, oneOrMany, quantity, section, whole } from '../fields.js';
import { inFolder } from '../files.js';
import type { Job, Quantity } from '../job.js';
import { buildModel, modelSchema } from '../model.js';
import { RESULT_FORMAT } from '../result.js';
import type { Context, PreparedJob, TaskResult } from '../task.js';

/** Every key is described in docs/surfaces.md. */
export interface SurfaceJob {
  task: 'surface';
  model: Job['model'];
  at?: readonly (Quantity | readonly Quantity[])[];
  along?: Partial<Line<Quantity>>;
}

export interface SurfaceResult extends TaskResult<SurfaceJob, SurfacePoint> {
  /** Their names. */
  coordinates: string[];
}

const length = quantity('length');
const position = oneOrMany(length).transform((value) => [value].flat());

const schema = section(
  {
    task: z.literal('surface'),
    model: modelSchema,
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

async function run(
  job: SurfaceJob,
  model: Model,
  positions: number[][],
  context: Context,
): Promise<SurfaceResult> {
  const started = performance.now();
  const [code, states] = [modelCode(model), model.potential.length];
  const kernel = elementKernel(code, states, model.coordinates.length);
  const obstacle = settingsObstacle(kernel, { modelConstant: code.constants });
  // With no operations to repay a compilation, `auto` takes the f64 reference.
  const { backend } = await chooseBackend(context.backend, { operations: 0, kernels: [kernel], obstacle }, 1);
  const ready = performance.now();
  const diagonalise = diagonaliser(backend.info.precision);
  const points: SurfacePoint[] = [];
  try {
    for await (const diabats of diabatsAt(backend, code, states, positions)) {
      context.signal?.throwIfAborted();
      const done = points.push(diagonalise(positions[points.length], diabats));
      context.onProgress?.({
        fraction: done / positions.length,
        done,
        total: positions.length,
        unit: 'positions',
      });
    }
  } finally {
    await backend.close();
  }
  return {
    format: RESULT_FORMAT,
    job,
    backend: backend.info,
    timing: {
      setupSeconds: (ready - started) / 1000,
      steppingSeconds: (performance.now() - ready) / 1000,
      steps: 0,
    },
    warnings: [...model.warnings, ...surfaceWarnings(points)],
    coordinates: model.coordinates,
    points,
  };
}

export function prepare(document: unknown, folder: string): PreparedJob<SurfaceResult> {
  const { at, along, ...rest } = inFolder(folder, () => checked(schema, document));
  const model = withExplicitModes(buildModel(rest.model));
  const { positions, ...where } = resolvePath(model, at, along);
  const job = { ...rest, ...where };
  return { job, run: (context) => run(job, model, positions, context) };
}
