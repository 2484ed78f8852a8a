// Opens the networks of an ANI potential on the run's backend.
import type { Predictor } from '../../../engines/ani/model.js';
import { answerQueries, evaluationOperations, type UnloadedMember } from '../../../engines/ani/potential.js';
import { shaderObstacle, ShaderPredictor } from '../../../engines/ani/predictor.js';
import { readWeights } from '../../../engines/ani/weights.js';
import type { EvaluatorOptions, Evaluator } from '../../../engines/provider.js';
import { surveyAdapters } from '../../../gpu/adapters.js';
import { chooseBackend, openReferencePredictor } from '../../backends.js';

/** The reference does this many multiply-adds in about the time that the shaders take to compile, or threads to start. */
const SMALL_JOB_OPERATIONS = 1e9;

export async function openAni(
  unloaded: UnloadedMember[],
  { backend: name, threads, signal }: EvaluatorOptions,
  evaluations: number,
): Promise<Evaluator> {
  const members = unloaded.map((member) => ({ ...member, ...readWeights(member.weights, member) }));
  const operations = evaluations * evaluationOperations(members);
  const isSmall = operations < SMALL_JOB_OPERATIONS;
  const workload = { kernels: [], operations, obstacle: members.map(shaderObstacle).find(Boolean) };
  // Only the choice is wanted: the networks are no kernel.
  const { backend, warning } = await chooseBackend(name === 'auto' && isSmall ? 'cpu' : name, workload, 1);
  await backend.close();
  const adapter = backend.info.kind === 'webgpu' ? (await surveyAdapters()).chosen : undefined;
  const predictor: Predictor = adapter
    ? await ShaderPredictor.open(adapter, backend.info, members)
    : await openReferencePredictor(members, threads ?? (isSmall ? 1 : undefined));

  // Calls take turns, since they share the predictor's buffers.
  let last: Promise<unknown> = Promise.resolve();
  return {
    info: predictor.info,
    warning,
    evaluate(queries) {
      const answers = last.then(() => answerQueries(members, predictor, queries, signal));
      last = answers.catch(() => undefined);
      return answers;
    },
    close: () => last.then(() => predictor.close()),
  };
}
