// `hopswarm verify` on a job whose model is an engine. See docs/commands.md.
import { excitationWarnings } from '../../../engines/excitations.js';
import {
  withEvaluator,
  type Evaluation,
  type Evaluator,
  type EvaluatorOptions,
  type Provider,
} from '../../../engines/provider.js';
import type { BackendInfo } from '../../../ensemble/backend.js';
import { messageOf } from '../../../errors.js';
import { temporaryFolder } from '../../../formats/disk.js';
import type { Cell } from '../../../initial/cell.js';
import { buildEngineModel, type ResolvedEngineModel } from '../../../job/model/engine/keys.js';
import { prepareJob } from '../../../job/prepare.js';
import { turnedObliquely } from '../../../numerics/oblique-rotation.js';
import { evaluateAll } from '../surface.js';
import { energyChecks, gradientChecks, type EngineCheck } from './checks.js';

export interface EngineVerification {
  agrees: boolean;
  checks: EngineCheck[];
  /** The reason for each check that could not be made. */
  skipped: Partial<Record<EngineCheck['name'], string>>;
  position: number[];
  backend: BackendInfo;
  warnings: string[];
}

/** The keys of any task's resolved job that matter here. */
interface EngineJob {
  model: ResolvedEngineModel;
  cell?: Cell;
  at?: unknown[];
  position?: unknown;
  initial?: { position?: unknown };
}

const MORE_ROOTS = 10;
const MORE_STATES = 4;

function positionOf({ at, position, initial }: EngineJob, { molecule, coordinates }: Provider): number[] {
  const given = at?.[0] ?? position ?? initial?.position;
  if (Array.isArray(given) && given.length === coordinates.length && given.every(Number.isFinite))
    return given as number[];
  return molecule?.geometry ?? coordinates.map(() => (typeof given === 'number' ? given : 0));
}

async function energiesAt(evaluator: Evaluator, position: number[]): Promise<Evaluation> {
  return (await evaluateAll(evaluator, [{ position, gradients: [], wanted: [] }]))[0];
}

function evaluateOnce(
  provider: Provider,
  position: number[],
  options: EvaluatorOptions,
): Promise<Evaluation> {
  return withEvaluator(provider, options, 1, (evaluator) => energiesAt(evaluator, position));
}

/** The energies of the turned molecule, or why there are none. A cell turns with its atoms. */
async function afterRotation(
  { model }: EngineJob,
  provider: Provider,
  position: number[],
  options: EvaluatorOptions,
): Promise<Evaluation | string> {
  const { molecule, cell } = provider;
  if (!molecule) return 'the model has no molecule';
  if (cell && cell.vectors.length !== 3) return 'the cell does not have three vectors';
  if (cell && 'name' in model.engine && model.engine.name === 'onnx')
    return "a network's cell may be built into it";
  const turned = cell && { ...cell, vectors: cell.vectors.map((vector) => turnedObliquely(vector)) };
  return evaluateOnce(
    turned ? buildEngineModel(model, turned) : provider,
    turnedObliquely(position),
    options,
  );
}

/** The energies with more roots, or why there are none. */
async function withMoreRoots(
  { model, cell }: EngineJob,
  provider: Provider,
  position: number[],
  options: EvaluatorOptions,
): Promise<Evaluation | string> {
  if (provider.states === 1) return 'the model has one state';
  if (provider.gives.includes('diabatic')) return 'its states are all those of its diabatic matrix';
  // An engine with a fixed count of states fails here, and its log is of no use.
  const scratch = temporaryFolder();
  try {
    const larger = provider.excitations
      ? buildEngineModel(model, cell, MORE_ROOTS)
      : buildEngineModel({ ...model, states: provider.states + MORE_STATES }, cell);
    return await evaluateOnce(larger, position, { ...options, folder: scratch.path });
  } catch (error) {
    return `the engine gave no more (${messageOf(error).replace(/^the model could not be evaluated: |\. See .*/g, '')})`;
  } finally {
    scratch.remove();
  }
}

export async function verifyEngine(
  document: unknown,
  folder: string,
  options: EvaluatorOptions,
): Promise<EngineVerification> {
  const job = (await prepareJob(document, folder)).job as unknown as EngineJob;
  const provider = buildEngineModel(job.model, job.cell);
  const position = positionOf(job, provider);
  const { own, checks, backend, warning } = await withEvaluator(provider, options, 20, async (evaluator) => ({
    own: await energiesAt(evaluator, position),
    checks: await gradientChecks(evaluator, provider.states, position),
    backend: evaluator.info,
    warning: evaluator.warning,
  }));
  const skipped: EngineVerification['skipped'] = {};
  for (const [name, evaluate] of [
    ['rotation', afterRotation],
    ['states', withMoreRoots],
  ] as const) {
    const other = await evaluate(job, provider, position, options);
    if (typeof other === 'string') skipped[name] = other;
    else checks.push(...energyChecks(name, own, other));
  }
  const warnings = [
    ...provider.warnings,
    ...(warning ? [warning] : []),
    ...excitationWarnings(provider, [own]),
  ];
  return { agrees: checks.every(({ agrees }) => agrees), checks, skipped, position, backend, warnings };
}
