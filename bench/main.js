// Runs the benchmarks that are named, or all but the slow ones, on every adapter. Each is a file here, whose default export gives its table.
// An adapter is fixed for the life of a process, so each run is a process of its own.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { targetTable } from './targets.js';

const KERNELS = ['tully', 'methods', 'baths', 'vibronic', 'wide', 'sampling', 'diffraction', 'ani', 'nbra'];
/** These time the work around the kernels, so the best adapter is enough. */
const HOST = ['scale', 'cores', 'sweep', 'startup'];
/** Each of these takes a minute and has no target, so it runs only when named. */
const SLOW = ['series', 'engines'];
const BENCHMARKS = [...KERNELS, ...HOST, ...SLOW];

/** Where Debian's chromium-common puts it. Vulkan does not look there. */
const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';
/** SwiftShader is ten times slower than llvmpipe, or more. */
const SOFTWARE_SIZE = 0.03;

const PART = join(import.meta.dirname, 'part.js');

/** Best first, each with the environment that picks it. `HOPSWARM_ADAPTER` keeps those whose names contain it. */
function adapters() {
  const environments = [process.env];
  if (!process.env.VK_ICD_FILENAMES && existsSync(SWIFTSHADER))
    environments.push({ ...process.env, VK_ICD_FILENAMES: SWIFTSHADER });
  const wanted = (process.env.HOPSWARM_ADAPTER ?? '').toLowerCase();
  const found = environments
    .flatMap((env) =>
      JSON.parse(execFileSync(process.execPath, [PART], { env })).map((one) => ({ ...one, env })),
    )
    .filter(({ name }, n, all) => all.findIndex((other) => other.name === name) === n)
    .filter(({ name }) => name.toLowerCase().includes(wanted));
  if (found.length === 0) throw new Error('there is no adapter to measure. See `hopswarm doctor`.');
  return found;
}

/** Resolves to the figures that the benchmark has for the targets, or to nothing if it fails. */
async function runPart(name, adapter, isFirst) {
  const size = Number(process.env.BENCH_SIZE ?? 1) * (adapter.kind === 'software' ? SOFTWARE_SIZE : 1);
  const child = fork(PART, [name], {
    env: { ...adapter.env, HOPSWARM_ADAPTER: adapter.name, BENCH_SIZE: size, BENCH_BASELINES: isFirst },
  });
  const figures = [];
  child.on('message', (figure) => figures.push(figure));
  const [status] = await once(child, 'close');
  return status === 0 ? figures : undefined;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : [...KERNELS, ...HOST];
const unknown = names.find((name) => !BENCHMARKS.includes(name));
if (unknown) throw new Error(`unknown benchmark ${unknown}. Choose from: ${BENCHMARKS.join(', ')}.`);
if (!(Number(process.env.BENCH_SIZE ?? 1) > 0)) throw new Error('BENCH_SIZE must be a number above 0.');

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
if (process.env.BENCH_SIZE) console.log(`Sizes are ${process.env.BENCH_SIZE} times the usual.`);
const present = adapters();
const [figures, failed] = [[], []];
for (const [n, adapter] of present.entries()) {
  for (const name of names.filter((name) => n === 0 || KERNELS.includes(name))) {
    console.log(`\n== ${name}, on ${adapter.name}\n`);
    const found = await runPart(name, adapter, n === 0);
    if (!found) failed.push(`${name} on ${adapter.name}`);
    else if (n === 0) figures.push(...found);
  }
}
console.log(`\n== targets, on ${present[0].name}\n\n${targetTable(figures, names)}`);
if (failed.length > 0) {
  console.error(`\nFailed: ${failed.join('; ')}`);
  process.exitCode = 1;
}
