import { availableParallelism } from 'node:os';
import { surveyAdapters } from '../gpu/adapters.js';
import { openChosen } from '../gpu/backend.js';
import { asJson } from './outputs.js';

/** Says which adapters exist, which one runs will use, and what to install if there is none. */
export async function doctor({ json }: { json?: boolean }): Promise<void> {
  const survey = await surveyAdapters();
  const { backend, problem } = await openChosen(survey);
  await backend?.close();
  const report = {
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    cores: availableParallelism(),
    adapters: survey.adapters.map(({ name, kind }) => ({ name, software: kind !== 'hardware' })),
    chosen: backend?.info.adapter ?? null,
    problem: problem ?? null,
  };
  const adapters = report.adapters.map(
    ({ name, software }) => `  ${name}: ${software ? 'software' : 'hardware'}`,
  );
  const lines = [
    `Node ${report.node} on ${report.platform}, ${report.cores} cores`,
    ...['WebGPU adapters:', ...(adapters.length > 0 ? adapters : ['  none'])],
    `Chosen: ${report.chosen ?? 'the f64 CPU reference, which is slower'}`,
    problem ?? 'Small runs take the f64 CPU reference, unless you give --backend webgpu.',
  ];
  console.log(json ? asJson(report) : lines.join('\n'));
}
