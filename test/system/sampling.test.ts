// The sampling jobs of the shared folder, and chain files in Debian's python3-emcee.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readConfigurations } from '#src/tasks/sample/configurations/draw.js';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/physics.js';
import { expectEstimate } from '../support/sampling.js';

const shared = process.env.HOPSWARM_SHARED;
if (!shared) throw new Error('Set HOPSWARM_SHARED to the folder that holds jobs/ and reference/.');

function runShared(job, ...flags) {
  const { status, stdout, stderr } = hopswarm(['run', join(shared, 'jobs', job), '--json', ...flags]);
  expect(status, stderr).toBe(0);
  const { backend, warnings, points } = JSON.parse(stdout);
  expect([backend.kind, warnings]).toEqual(['webgpu', []]);
  return points[0];
}

/** Debian's own interpreter is the one that sees its packages. */
function python(code, path) {
  const source = `import json, sys, emcee, numpy\nfile = emcee.backends.HDFBackend(sys.argv[1])\n${code}`;
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', source, path], { encoding: 'utf8' }));
}

test('posterior.yaml runs unchanged, and emcee finds the same autocorrelation time in its chain', () => {
  const folder = scratchFolder();
  const { posterior, chain } = runShared('posterior.yaml', '--out', folder);
  [1, Math.sqrt(1.25)].forEach((sd, k) => {
    expectEstimate({ mean: posterior.mean[k], error: posterior.error[k] }, 1, 0.005);
    expectClose(posterior.sd[k], sd, (4 * sd) / Math.sqrt(2 * posterior.effectiveSamples[k]));
  });
  const { tau, mean, acceptance, shape } = python(
    `print(json.dumps(dict(tau=list(file.get_autocorr_time()), mean=list(file.get_chain(flat=True).mean(0)),
      acceptance=file.accepted.mean() / file.iteration, shape=file.get_last_sample().coords.shape)))`,
    join(folder, 'chain.h5'),
  );
  expect(shape).toEqual([1024, 2]);
  expectClose(
    tau.map((frames) => frames * chain.thin),
    posterior.tau,
    1e-8,
  );
  expectClose([...mean, acceptance], [...posterior.mean, chain.acceptance], 1e-10);
});

test('ring-polymer.yaml runs unchanged', () => {
  expectEstimate(runShared('ring-polymer.yaml').observables.x2, 0.4854243, 0.0005);
});

test("configurations are read from emcee's own file, which has room left over", async () => {
  const path = join(scratchFolder(), 'theirs.h5');
  const last = python(
    `numpy.random.seed(1)
sampler = emcee.EnsembleSampler(8, 2, lambda x: -(x**2).sum(1) / 2, vectorize=True, backend=file)
sampler.run_mcmc(numpy.random.randn(8, 2), 60)
file.grow(10, None)
print(json.dumps(file.get_last_sample().coords.tolist()))`,
    path,
  );
  const { positions, names, beads, warnings } = await readConfigurations(path, { count: 8 });
  expect([[...positions], names, beads]).toEqual([last.flat(), ['x0', 'x1'], 1]);
  expect(warnings).toEqual([expect.stringContaining('may be correlated')]);
});
