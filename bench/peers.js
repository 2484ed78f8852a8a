// Other programs, each run by a Python driver here that only imports it.
// A peer's variable names the folder to import it from. Its interpreter is VARIABLE_PYTHON, BENCH_PYTHON or python3.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { WITH_BASELINES } from './settings.js';

const PEERS = {
  'QC Lab': { variable: 'BENCH_QCLAB', module: 'qclab', driver: 'qclab-dynamics.py' },
  mudslide: { variable: 'BENCH_MUDSLIDE', module: 'mudslide', driver: 'mudslide-tully.py' },
  emcee: { variable: 'BENCH_EMCEE', module: 'emcee', driver: 'emcee-gaussian.py' },
  BIGR: { variable: 'BENCH_BIGR', module: 'cpp_extensions', driver: 'bigr-likelihood.py' },
  TorchANI: { variable: 'BENCH_TORCHANI', module: 'torchani', driver: 'ani-torch.py' },
};

/** Idle threads would spin, and count against the peer's CPU time. */
const ONE_THREAD = { OMP_NUM_THREADS: 1, OPENBLAS_NUM_THREADS: 1, MKL_NUM_THREADS: 1, NUMBA_NUM_THREADS: 1 };

/** glibc then reuses NumPy's large temporaries, which made BIGR up to three times as fast. */
const KEEP_MEMORY = { MALLOC_MMAP_THRESHOLD_: 2 ** 30, MALLOC_TRIM_THRESHOLD_: 2 ** 32 - 1 };

const drivers = new Map();

/** The folder that holds the peer's package, if the peer was given. */
export function peerFolder(name) {
  const { variable, module } = PEERS[name];
  const given = process.env[variable];
  if (!given) return undefined;
  const root = resolve(process.env.INIT_CWD ?? '.', given);
  const folder = [root, join(root, 'src')].find((place) => existsSync(join(place, module)));
  if (!folder) throw new Error(`${variable} is ${root}, which has neither ${module} nor src/${module}`);
  return folder;
}

function startDriver(name) {
  const { variable, driver } = PEERS[name];
  const python = process.env[`${variable}_PYTHON`] ?? process.env.BENCH_PYTHON ?? 'python3';
  const folder = peerFolder(name);
  const PYTHONPATH = [folder, process.env.PYTHONPATH].filter(Boolean).join(delimiter);
  const child = spawn(python, ['-B', join(import.meta.dirname, driver), folder], {
    env: { ...process.env, ...ONE_THREAD, ...KEEP_MEMORY, PYTHONPATH },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  return { child, replies: createInterface(child.stdout)[Symbol.asyncIterator]() };
}

/** A driver lives through a benchmark, so that it imports and compiles once. */
async function ask(name, request) {
  if (!drivers.has(name)) drivers.set(name, startDriver(name));
  const { child, replies } = drivers.get(name);
  child.stdin.write(`${JSON.stringify(request)}\n`);
  const { value, done } = await replies.next();
  if (done) throw new Error(`the driver of ${name} failed`);
  return JSON.parse(value);
}

export function closePeers() {
  for (const { child } of drivers.values()) child.stdin.end();
}

/**
 * A peer as a contender. `warmUp` holds the changes that make `request` short.
 * `recordedRate` stands in if the peer was not given. Those were measured by these drivers, on an AMD EPYC with AVX-512.
 */
export function peer(name, request, { warmUp, recordedRate, bias } = {}) {
  if (!WITH_BASELINES) return undefined;
  if (!peerFolder(name)) return recordedRate && { name, rate: recordedRate };
  return {
    name,
    bias,
    async warmUp() {
      const { spent, note } = await ask(name, { ...request, ...warmUp, seed: 0 });
      return { seconds: spent, note };
    },
    once: (seed) => ask(name, { ...request, seed }),
  };
}
