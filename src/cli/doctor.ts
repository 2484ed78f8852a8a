import { availableParallelism } from 'node:os';
import { surveyAdapters } from '../gpu/adapters.js';
import { openChosen } from '../gpu/backend.js';
import { selfTest, selfTestLines } from '../tasks/dynamics/self-test.js';
import { asJson } from './outputs.js';

/** Says which adapters exist, which one runs will use, and what to install if there is none. Then tries it. */
export async function doctor({ json, quick }: { json?: boolean; quick?: boolean }): Promise<void> {
  const survey = await surveyAdapters();
  const { backend, problem } = await openChosen(survey);
  await backend?.close();
  const tested = backend && !quick ? await selfTest() : undefined;
  const report = {
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    cores: availableParallelism(),
    adapters: survey.adapters.map(({ name, kind }) => ({ name, software: kind !== 'hardware' })),
    chosen: backend?.info.adapter ?? null,
    problem: problem ?? null,
    ...tested,
  };
  const adapters = report.adapters.map(
    ({ name, software }) => `  ${name}: ${software ? 'software' : 'hardware'}`,
  );
  const lines = [
    `Node ${report.node} on ${report.platform}, ${report.cores} cores`,
    ...['WebGPU adapters:', ...(adapters.length > 0 ? adapters : ['  none'])],
    `Chosen: ${report.chosen ?? 'the f64 CPU reference, which is slower'}`,
    problem ?? 'Small runs take the f64 CPU reference, unless you give --backend webgpu.',
    ...(tested ? selfTestLines(tested) : []),
  ];
  console.log(json ? asJson(report) : lines.join('\n'));
  if (tested?.checks.some(({ passed }) => !passed))
    throw new Error(
      'the adapter gives wrong numbers. Use --backend cpu, or another adapter through HOPSWARM_ADAPTER.',
    );
}
