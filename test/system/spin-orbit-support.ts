// SHARC's results with spin-orbit coupling, and the jobs that repeat them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const SHARED = process.env.HOPSWARM_SHARED;

/** Those that use the exact gradient, which is the only one here. */
export function casesOf(name) {
  const { cases } = JSON.parse(readFileSync(join(SHARED, `reference/spin-orbit/${name}.json`), 'utf8'));
  return cases.filter(({ gradient = 'exact' }) => gradient === 'exact');
}

export function jobOf({ files, time_fs }) {
  return {
    model: { file: join(SHARED, files, 'LVC.template'), spinOrbit: true },
    timestep: '0.5 fs',
    every: `${time_fs[1]} fs`,
    until: { time: `${time_fs.at(-1)} fs` },
  };
}

export function trajectoryOf(expected, method) {
  const { Q0, P0, start } = expected;
  return {
    ...jobOf(expected),
    method: { name: 'fssh', ...method },
    initial: { position: Q0, momentum: P0, state: { [start.basis]: start.state, active: 'largest' } },
    trajectories: 1,
  };
}
