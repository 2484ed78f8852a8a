// The C yardstick and gpu.js as contenders, on Tully's model 2 at momentum 30. The answer is the lower state's share.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { REPEATS } from './race.js';
import { sized } from './settings.js';
import { timed } from './timing.js';

const FLAGS = ['-O3', '-march=native', '-ffast-math', '-fopenmp-simd'];

/** As in yardstick.c. */
const [TRAJECTORIES, STEPS] = [262_144, 1000];

/** Both repeat their random numbers, so the mean of all runs is to have the error of one. */
function answer(upper, trajectories) {
  return { mean: [1 - upper], error: [Math.sqrt((REPEATS * upper * (1 - upper)) / trajectories)] };
}

/** Returns the program's path. */
export function compileYardstick(folder) {
  const program = join(folder, 'yardstick');
  execFileSync('cc', [...FLAGS, join(import.meta.dirname, 'yardstick.c'), '-o', program, '-lm']);
  return program;
}

export function yardstick(folder) {
  const program = compileYardstick(folder);
  return {
    name: 'C yardstick',
    warmUp: () => ({ note: `cc ${FLAGS.join(' ')}` }),
    once() {
      const [rate, upper] = execFileSync(program, { encoding: 'utf8' }).split(' ').map(Number);
      const work = TRAJECTORIES * STEPS;
      return { work, seconds: work / rate, ...answer(upper, TRAJECTORIES) };
    },
  };
}

export async function gpuJs() {
  if (!existsSync(join(import.meta.dirname, 'node_modules/gpu.js'))) {
    const install = ['install', '--no-package-lock', '--ignore-scripts', '--omit=optional', '--silent'];
    execFileSync('npm', install, { cwd: import.meta.dirname, stdio: 'inherit' });
  }
  const { createSwarm } = await import('./gpu-js.js');
  const swarm = createSwarm(sized(8192, 256));
  return {
    name: 'gpu.js',
    warmUp: async () => ({ ...(await timed(swarm)), note: 'its WebAssembly mode' }),
    async once() {
      const { value, seconds } = await timed(swarm);
      return { work: value.steps, seconds, ...answer(value.upper, value.trajectories) };
    },
  };
}
