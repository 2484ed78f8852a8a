// Unrolling must only make a program faster: what the linker gives is valid WGSL already.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readJobFile } from '#src/formats/job.js';
import { GpuBackend } from '#src/gpu/backend.js';
import { sharedDevice } from '#src/gpu/device.js';
import { pipelines } from '#src/gpu/pipelines.js';
import { linkKernel } from '#src/gpu/shader.js';
import { prepareJob } from '#src/job/prepare.js';
import { METHODS as DYNAMICS_METHODS } from '#src/tasks/dynamics/methods/table.js';
import { METHODS as NBRA_METHODS } from '#src/tasks/nbra/methods/table.js';
import { samplerNames } from '#src/tasks/sample/samplers/table.js';
import { ROOT } from '../support/cli.js';
import { chosenAdapter } from '../support/gpu.js';

const EXAMPLES = join(ROOT, 'examples');
const example = (name, changes) => ({ ...readJobFile(join(EXAMPLES, `${name}.yaml`)), ...changes });

function dynamicsJob(name) {
  if (!name.endsWith('rpmd')) return example('tully2-scan', { method: name });
  return {
    model: { coordinates: ['x'], mass: 1, potential: [['x^2']] },
    method: { name, beads: 4, temperature: '300 K' },
    initial: { position: 1, momentum: 0 },
    timestep: 0.1,
    until: { time: 1 },
    trajectories: 1,
  };
}

const JOBS = [
  ...Object.keys(DYNAMICS_METHODS).map((name) => [name, dynamicsJob(name)]),
  ...Object.keys(NBRA_METHODS).map((method) => [`NBRA's ${method}`, example('nbra', { method })]),
  ...samplerNames().map((sampler) => [sampler, example('line-fit', { sampler })]),
  ...['pyrazine-lvc', 'diatomic-scattering', 'quantum-morse', 'two-wells', 'diffraction', 'long/fmo'].map(
    (name) => [name, example(name)],
  ),
];

/** The first kernel that a job would compile. */
async function kernelOf(job) {
  const stop = new Error('stopped before compiling');
  const compile = vi.spyOn(GpuBackend.prototype, 'compile').mockRejectedValue(stop);
  onTestFinished(() => compile.mockRestore());
  const prepared = await prepareJob(job, EXAMPLES);
  await expect(prepared.run({ backend: 'webgpu' })).rejects.toBe(stop);
  return compile.mock.calls[0][0];
}

test.each(JOBS)('webgpu accepts the kernel of %s before it is unrolled', async (_, job) => {
  const device = await sharedDevice(await chosenAdapter());
  // With no entry points, the module is checked and nothing is compiled.
  await expect(pipelines(device, linkKernel(await kernelOf(job)), [])).resolves.toEqual({});
});
