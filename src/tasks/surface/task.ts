import { excitationWarnings } from '../../engines/excitations.js';
import { isFailure, isProvider, type Provider } from '../../engines/provider.js';
import { REFERENCE_INFO } from '../../ensemble/backend.js';
import { whyDeviceCannotHold } from '../../ensemble/workload.js';
import { withExplicitModes } from '../../models/bath.js';
import { modelCode, TOO_LARGE_FOR_SHADERS } from '../../models/code.js';
import { matrixFormOf } from '../../models/matrix/build.js';
import { isLarge, modelSize } from '../../models/matrix/size.js';
import type { Model } from '../../models/model.js';
import { diabatsAt, elementKernel } from './diabats.js';
import { MatrixSurface } from './from-matrix.js';
import { mostWithCouplings, resolvePath } from './path.js';
import { diagonaliser, type SurfacePoint } from './point.js';
import { providedPoints, surfaceQuery, type ProvidedPoint } from './provided.js';
import { chooseBackend } from '../../job/backends.js';
import { checked } from '../../job/keys/fields.js';
import { inFolder } from '../../job/keys/files.js';
import { buildAnyModel } from '../../job/model/any.js';
import { RESULT_FORMAT, timingOf } from '../../job/result.js';
import { withJournal } from '../../job/resumable.js';
import type { RunContext, PreparedJob } from '../../job/task.js';
import { surfaceSchema, type SurfaceJob, type SurfaceResult } from './job.js';
import { failureWarnings, ON_HOST, omissionWarning, surfaceWarnings } from './warnings.js';

const TURN_MILLISECONDS = 100;

function reportProgress({ onProgress }: RunContext, done: number, total: number): void {
  onProgress?.({ fraction: done / total, done, total, unit: 'positions' });
}

function describe({ coordinates, spin }: Model): Pick<SurfaceResult, 'coordinates' | 'spin'> {
  const blocks = spin?.blocks.map(({ multiplicity, count, components, firstNumber }) => ({
    multiplicity,
    count,
    components,
    firstNumber,
  }));
  return { coordinates, ...(blocks && { spin: { blocks } }) };
}

/** `most` is the most positions whose couplings the result can hold. */
async function runMatrix(
  job: SurfaceJob,
  model: Model,
  positions: number[][],
  most: number,
  context: RunContext,
): Promise<SurfaceResult> {
  const started = performance.now();
  const hasCouplings = positions.length <= most;
  const surface = new MatrixSurface(model, matrixFormOf(model), hasCouplings);
  const ready = performance.now();
  const points: SurfacePoint[] = [];
  for (let lastTurn = ready; points.length < positions.length;) {
    if (performance.now() - lastTurn > TURN_MILLISECONDS) {
      // An abort needs a turn of the event loop.
      await new Promise((resume) => setTimeout(resume));
      lastTurn = performance.now();
    }
    context.signal?.throwIfAborted();
    points.push(surface.pointAt(positions[points.length]));
    reportProgress(context, points.length, positions.length);
  }
  return {
    format: RESULT_FORMAT,
    job,
    backend: { ...REFERENCE_INFO },
    timing: timingOf(started, ready),
    warnings: [
      ...model.warnings,
      ...(context.backend === 'webgpu' ? [ON_HOST] : []),
      ...(hasCouplings ? [] : [omissionWarning(most)]),
      ...surfaceWarnings(points),
    ],
    ...describe(model),
    points,
  };
}

async function runFormulas(
  job: SurfaceJob,
  model: Model,
  positions: number[][],
  context: RunContext,
): Promise<SurfaceResult> {
  const started = performance.now();
  const [code, states] = [modelCode(model), model.potential.length];
  const kernel = elementKernel(code, states, model.coordinates.length);
  const obstacle = code.wgsl
    ? whyDeviceCannotHold(kernel, { modelConstant: code.constants })
    : TOO_LARGE_FOR_SHADERS;
  // With no operations to repay a compilation, `auto` takes the f64 reference.
  const { backend } = await chooseBackend(context.backend, { operations: 0, kernels: [kernel], obstacle }, 1);
  const ready = performance.now();
  const diagonalise = diagonaliser(backend.info.precision);
  const points: SurfacePoint[] = [];
  try {
    for await (const diabats of diabatsAt(backend, code, states, positions)) {
      context.signal?.throwIfAborted();
      points.push(diagonalise(positions[points.length], diabats));
      reportProgress(context, points.length, positions.length);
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
    ...describe(model),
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
    const answers = await evaluator.evaluate(queries, () =>
      reportProgress(context, ++done, positions.length),
    );
    reportProgress(context, positions.length, positions.length);
    const failures = answers.filter(isFailure).map(({ failure }) => failure);
    if (failures.length === answers.length)
      throw new Error(`the model failed at every position: ${failures[0]}`);
    const pointOf = providedPoints(provider.states);
    const warnings = [
      ...provider.warnings,
      ...(evaluator.warning ? [evaluator.warning] : []),
      ...excitationWarnings(provider, answers),
      ...failureWarnings(failures, answers.length),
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
  const { at, along, ...rest } = inFolder(folder, () => checked(surfaceSchema, document));
  const built = buildAnyModel(rest.model);
  if (isProvider(built)) {
    // A line of the usual length could take hours, so it has to be asked for.
    const own = built.molecule && !along ? [built.molecule.geometry] : undefined;
    const { positions, ...where } = resolvePath(built, at ?? own, along);
    const job = { ...rest, ...where };
    return { job, run: (context) => runProvided(job, built, positions, context) };
  }
  const model = withExplicitModes(built);
  const states = model.potential.length;
  const isOnHost =
    Boolean(model.withoutFormulas) || isLarge(modelSize(model).terms, states, model.coordinates.length);
  const sizes = { ...model, states, mayOmitCouplings: isOnHost };
  const { positions, ...where } = resolvePath(sizes, at, along);
  const job = { ...rest, ...where };
  return {
    job,
    run: (context) =>
      isOnHost
        ? runMatrix(job, model, positions, mostWithCouplings(sizes), context)
        : runFormulas(job, model, positions, context),
  };
}
