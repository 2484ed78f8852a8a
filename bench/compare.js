// Runs jobs through the command line of this checkout and of another, to show whether a change moved a number or a time.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import h5wasm from 'h5wasm/node';
import { parse } from 'yaml';
import { inScratch, median } from './timing.js';

const USAGE = `usage: node bench/compare.js OTHER_CHECKOUT [JOB…] [options]

Both checkouts must be built. Without jobs, it runs those in examples/. It exits with 1 if any output differs.

  --backend webgpu|cpu   both by default; may be repeated
  --set key.path=value   as for "hopswarm run"; may be repeated
  --threads N            as for "hopswarm run"
  --repeats N            runs of each checkout, in turn; the times are their medians`;

const ROOT = join(import.meta.dirname, '..');
const MAIN = 'dist/src/cli/main.js';

const SEEDLESS_TASKS = ['surface', 'optimise', 'frequencies'];
/** Besides the result, which is compared by value, these hold times or digests of times. */
const NOT_COMPARED = ['result.json', 'checkpoint.bin', '.written.json'];
/** Answers are appended as they arrive, in any order. */
const JOURNAL = 'evaluations.jsonl';

/** Node cannot ask for the CPU time of a child, so the child tells it. */
const CPU_REPORTER = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.cpuUsage())));
`)}`;

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = {
    backend: { type: 'string', multiple: true, default: ['cpu', 'webgpu'] },
    set: { type: 'string', multiple: true, default: [] },
    threads: { type: 'string' },
    repeats: { type: 'string', default: '1' },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(`${error.message}\n\n${USAGE}`);
  }
}

function examples() {
  const folder = join(ROOT, 'examples');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => join(folder, name));
}

/** Each checkout would draw its own seed for a job that has none. */
function seedSetting(file) {
  const { task, seed, method } = parse(readFileSync(file, 'utf8'));
  const takesNone = SEEDLESS_TASKS.includes(task) || (task === 'nbra' && !method);
  return takesNone || seed !== undefined ? [] : ['seed=1'];
}

function hdf5Contents(node) {
  const attributes = Object.entries(node.attrs).map(([name, { value }]) => [name, String(value)]);
  return node instanceof h5wasm.Group
    ? [attributes, node.keys().map((name) => [name, hdf5Contents(node.get(name))])]
    : [attributes, node.shape, node.dtype, String(node.value)];
}

/** A file as text, without the times that it holds. HDF5 stamps each of its objects with one. */
function comparable(folder, name) {
  if (name.endsWith('.h5')) {
    const file = new h5wasm.File(join(folder, name), 'r');
    const contents = JSON.stringify(hdf5Contents(file));
    file.close();
    return contents;
  }
  const text = readFileSync(join(folder, name), 'utf8');
  if (name === JOURNAL) return text.split('\n').sort().join('\n');
  return name === 'report.html' ? text.replace(/<li>Time: .*?<\/li>/g, '') : text;
}

function runOnce(checkout, words) {
  return inScratch((out) => {
    const child = spawnSync(
      process.execPath,
      ['--import', CPU_REPORTER, join(checkout, MAIN), 'run', ...words, '--out', out],
      {
        env: { ...process.env, MESA_SHADER_CACHE_DISABLE: 'true' },
        stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
        encoding: 'utf8',
      },
    );
    if (child.status !== 0) {
      const message = /^error: .*/m.exec(child.stderr)?.[0] ?? child.stderr.trim();
      return { status: child.status, failure: `exit ${child.status ?? child.signal}, ${message}` };
    }
    const { user, system } = JSON.parse(child.output[3]);
    const { timing, ...result } = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
    const files = readdirSync(out, { withFileTypes: true })
      .filter((entry) => entry.isFile() && !NOT_COMPARED.includes(entry.name))
      .map(({ name }) => [name, comparable(out, name)]);
    return {
      result: { ...result, timing: { steps: timing.steps } },
      files: Object.fromEntries(files),
      seconds: {
        CPU: (user + system) / 1e6,
        'set-up': timing.setupSeconds,
        stepping: timing.steppingSeconds,
      },
    };
  });
}

/** A difference that is not between two numbers counts as infinite. */
function* differences(here, other, path = '') {
  if (here && other && typeof here === 'object' && typeof other === 'object') {
    for (const key of new Set([...Object.keys(here), ...Object.keys(other)]))
      yield* differences(here[key], other[key], Array.isArray(here) ? `${path}[${key}]` : `${path}.${key}`);
  } else if (here !== other) {
    const areNumbers = typeof here === 'number' && typeof other === 'number';
    yield { path: path.slice(1), here, other, size: areNumbers ? Math.abs(here - other) : Infinity };
  }
}

function describeDifferences(all) {
  const shown = (value) => JSON.stringify(value)?.slice(0, 100) ?? 'absent';
  const { path, here, other, size } = all.reduce((worst, one) => (one.size > worst.size ? one : worst));
  const amount = Number.isFinite(size) ? ` by ${size.toExponential(1)}` : '';
  return `DIFFERS in ${all.length} values, most${amount} at ${path}: ${shown(here)} here, ${shown(other)} there`;
}

function describeTimes(ours, theirs) {
  return Object.keys(ours[0].seconds).map((name) => {
    const [here, other] = [ours, theirs].map((runs) => median(runs.map(({ seconds }) => seconds[name])));
    const ratio = other > 0 ? `${(here / other).toFixed(2)}×` : 'n/a';
    return `${name} ${ratio} (${here.toFixed(2)} s / ${other.toFixed(2)} s)`;
  });
}

async function compare(otherCheckout, words, repeats) {
  const [ours, theirs] = [[], []];
  const sides = [
    [ROOT, ours],
    [otherCheckout, theirs],
  ];
  for (let repeat = 0; repeat < repeats; repeat++) {
    // Going first in turn spreads a drift in the machine's load over both.
    for (const [checkout, runs] of repeat % 2 ? sides.toReversed() : sides)
      runs.push(await runOnce(checkout, words));
    const [here, other] = [ours.at(-1), theirs.at(-1)];
    // Some jobs do not suit a backend, as an engine does not suit webgpu.
    if (here.status === 2 && here.failure === other.failure)
      return { isSame: true, lines: [`refused by both: ${here.failure}`] };
    if (here.failure || other.failure)
      return {
        isSame: false,
        lines: [`FAILS here: ${here.failure ?? 'no'}`, `FAILS there: ${other.failure ?? 'no'}`],
      };
  }
  const [[here], [other]] = [ours, theirs];
  const values = [...differences(here.result, other.result)];
  const files = [...differences(here.files, other.files)].map(({ path }) => path);
  return {
    isSame: values.length + files.length === 0,
    lines: [
      `result.json  ${values.length > 0 ? describeDifferences(values) : 'identical'}`,
      `other files  ${files.length > 0 ? `DIFFER: ${files.join(', ')}` : `identical (${Object.keys(here.files).length})`}`,
      `here / there ${describeTimes(ours, theirs).join(', ')}`,
    ],
  };
}

const { values: options, positionals } = readArguments();
const [other, ...named] = positionals.map((path) => resolve(path));
if (!other || !/^[1-9]\d*$/.test(options.repeats)) refuse(USAGE);
if (options.backend.some((name) => !['cpu', 'webgpu'].includes(name))) refuse(USAGE);
const missing = [join(ROOT, MAIN), join(other, MAIN), ...named].find((path) => !existsSync(path));
if (missing) refuse(`${missing} does not exist.\n\n${USAGE}`);

await h5wasm.ready;
const jobs = named.length > 0 ? named : examples();
let differing = 0;
for (const job of jobs) {
  const settings = [...seedSetting(job), ...options.set].flatMap((setting) => ['--set', setting]);
  const threads = options.threads ? ['--threads', options.threads] : [];
  for (const backend of options.backend) {
    const words = [job, '--backend', backend, ...settings, ...threads];
    const { isSame, lines } = await compare(other, words, Number(options.repeats));
    console.log([`${basename(job)}, ${backend}`, ...lines].join('\n  '));
    if (!isSame) differing++;
  }
}
console.log(`\n${differing} of ${jobs.length * options.backend.length} comparisons differ.`);
process.exitCode = differing > 0 ? 1 : 0;
