import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/cli.js';

const PROGRAM = `
import { InputError, run, type Job, type Result } from 'hopswarm';

const job: Job = {
  model: 'tully1',
  method: { name: 'fssh', decoherence: 'energy-based' },
  initial: { position: -5, momentum: 20 },
  timestep: '0.1 fs',
  until: { outside: [-4, 4] },
  trajectories: 10,
};
const result: Result = await run(job, { backend: 'cpu' });
const upper: number | undefined = result.points[0].observables.transmitted?.mean[1];
// @ts-expect-error: the types know the methods.
const refusal: unknown = await run({ ...job, method: 'fsshh' }).catch((error: unknown) => error);
console.log(typeof upper, refusal instanceof InputError);
`;

/** Notes every module that a process loads. */
const TRACER = `
import { appendFileSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

export function load(url, context, next) {
  appendFileSync('loaded.txt', url + '\\n');
  return next(url, context);
}
if (isMainThread) {
  register(import.meta.url);
  process.on('exit', () => appendFileSync('loaded.txt', Object.keys(createRequire(import.meta.url).cache).join('\\n')));
}
`;

const UNUSED = [
  'h5wasm',
  'ml-matrix',
  'csv-parse',
  'fft.js',
  'fflate',
  'chemical-elements',
  'piscina',
  'onnxruntime-web',
  'xz-decompress',
  '@observablehq',
];

function inFolder(cwd) {
  return (command, ...args) =>
    execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

test.each([
  [
    'npm pack',
    (folder) =>
      `./${inFolder(ROOT)('npm', 'pack', '--silent', '--ignore-scripts', '--pack-destination', folder).trim().split('\n').at(-1)}`,
  ],
  ['a git URL', () => `git+${pathToFileURL(ROOT).href}`],
])('installed from %s, the command runs on the shaders and a strict program has its types', (_, sourceOf) => {
  const folder = scratchFolder();
  const exec = inFolder(folder);
  writeFileSync(join(folder, 'package.json'), '{"type": "module", "private": true}');
  exec('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', sourceOf(folder));

  writeFileSync(join(folder, 'tracer.js'), TRACER);
  const job = [
    'run',
    'node_modules/hopswarm/examples/tully2-scan.yaml',
    '--set',
    'trajectories=256',
    '--backend',
    'webgpu',
    '--json',
  ];
  const { backend, points } = JSON.parse(
    exec('node', '--import', './tracer.js', 'node_modules/.bin/hopswarm', ...job),
  );
  expect([backend.kind, points.length]).toEqual(['webgpu', 21]);
  const loaded = readFileSync(join(folder, 'loaded.txt'), 'utf8');
  expect(loaded).toContain('node_modules/zod/');
  expect(UNUSED.filter((name) => loaded.includes(`node_modules/${name}/`))).toEqual([]);
  for (const name of ['LICENSE', 'job.schema.json'])
    expect(readFileSync(join(folder, 'node_modules/hopswarm', name), 'utf8')).not.toBe('');

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  exec(
    'node',
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    'program.ts',
  );
  expect(exec('node', 'program.js')).toBe('number true\n');
});
