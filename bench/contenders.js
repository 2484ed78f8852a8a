// Each contender runs FSSH on Tully's model 2 at momentum 30. `prepare` returns a function that does one timed run
// and gives { rate, upper, trajectories }: steps per CPU second, and the share that ends on the upper state.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../dist/src/index.js';
import { timed } from './timing.js';

const JOB = {
  model: 'tully2',
  method: 'fssh',
  initial: { position: -12, momentum: 30 },
  timestep: 1,
  until: { outside: [-10, 10] },
  seed: 1,
};

/** `work` returns its steps with its answer. */
async function rated(work) {
  const {
    value: { steps, ...answer },
    seconds,
  } = await timed(work);
  return { rate: steps / seconds, ...answer };
}

function hopswarm(name, backend, trajectories) {
  return {
    name,
    async prepare() {
      // Compiles the kernel, which later runs find ready.
      const first = await run({ ...JOB, trajectories: 256 }, { backend });
      this.note = `${first.backend.adapter}; set-up ${first.timing.setupSeconds.toFixed(2)} s`;
      return () =>
        rated(async () => {
          const { timing, points } = await run({ ...JOB, trajectories }, { backend });
          return { steps: timing.steps, upper: points[0].observables.transmitted.mean[1], trajectories };
        });
    },
  };
}

function yardstick(scratch) {
  const flags = ['-O3', '-march=native', '-ffast-math', '-fopenmp-simd'];
  return {
    name: 'C yardstick',
    note: `cc ${flags.join(' ')}`,
    prepare() {
      const program = join(scratch, 'yardstick');
      execFileSync('cc', [...flags, join(import.meta.dirname, 'yardstick.c'), '-o', program, '-lm']);
      return () => {
        const [rate, upper] = execFileSync(program, { encoding: 'utf8' }).split(' ').map(Number);
        return { rate, upper, trajectories: 262_144 };
      };
    },
  };
}

const gpuJs = {
  name: 'gpu.js',
  note: 'its WebAssembly mode',
  async prepare() {
    if (!existsSync(join(import.meta.dirname, 'node_modules/gpu.js'))) {
      const install = ['install', '--no-package-lock', '--ignore-scripts', '--omit=optional', '--silent'];
      execFileSync('npm', install, { cwd: import.meta.dirname, stdio: 'inherit' });
    }
    const { createSwarm } = await import('./gpu-js.js');
    const swarm = createSwarm(8192);
    swarm();
    return () => rated(swarm);
  },
};

export function contenders(scratch) {
  return [
    yardstick(scratch),
    hopswarm('hopswarm, shaders', 'webgpu', 300_000),

    hopswarm('hopswarm, f64 reference', 'cpu', 10_000),
    gpuJs,
  ];
}
