import { availableParallelism } from 'node:os';
import { messageOf } from '../errors.js';
import { surveyAdapters, type Adapter } from '../gpu/adapters.js';
import { sharedDevice } from '../gpu/device.js';
import { asJson } from './run.js';

/** Why the adapter gives no device, if it gives none. */
async function deviceProblem(adapter: Adapter): Promise<string | undefined> {
  try {
    await sharedDevice(adapter);
    return undefined;
  } catch (error) {
    return `${adapter.name} gave no device: ${messageOf(error)}`;
  }
}

/** Says which adapters exist, which one runs will use, and what to install if there is none. */
export async function doctor({ json }: { json?: boolean }): Promise<void> {
  const survey = await surveyAdapters();
  const problem = survey.chosen ? await deviceProblem(survey.chosen) : survey.problem;
  const report = {
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    cores: availableParallelism(),
    adapters: survey.adapters.map(({ name, kind }) => ({ name, software: kind !== 'hardware' })),
    chosen: problem ? null : (survey.chosen?.name ?? null),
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
