// A short trial of a device, for `hopswarm doctor`.
import { run } from '../../job/run.js';
import { rounded } from '../../numerics/numbers.js';
import type { Job } from './job.js';
import { compareResults } from './verify.js';

interface SelfTest {
  checks: { name: string; passed: boolean }[];
  /** Of FSSH on Tully's model 2, by the clock. */
  stepsPerSecond: number;
}

const TULLY2: Job = {
  model: 'tully2',
  method: 'fssh',
  initial: { position: -12, momentum: 30 },
  timestep: 1,
  until: { outside: [-10, 10] },
};

/** Between them, these use the random numbers, the eigensolver, the table in storage and compensated sums. */
const CHECKS: Record<string, Job> = {
  'hops on two states': { ...TULLY2, trajectories: 256 },
  'three states from a packet': {
    model: 'superexchange',
    method: 'ehrenfest',
    initial: { position: -6, momentum: 10, width: 0.5 },
    timestep: 4,
    until: { time: 2000 },
    trajectories: 1,
    observe: ['amplitudePopulation', 'position'],
  },
  'a bath': {
    model: {
      name: 'spin-boson',
      bath: 'ohmic',
      modes: 20,
      cutoff: 2.5,
      strength: 0.09,
      bias: 0,
      tunnelling: 1,
    },
    method: 'ehrenfest',
    initial: { wigner: {}, state: { diabatic: 0 } },
    timestep: 0.02,
    until: { time: 5 },
    trajectories: 1,
    observe: ['diabaticPopulation', 'totalEnergy'],
  },
  // Without compensation, f32 would round every one of these steps away.
  'small steps far from the origin': {
    model: 'free',
    method: 'classical',
    initial: { position: 1000, momentum: 1e-5 },
    timestep: 1,
    until: { time: 100_000 },
    trajectories: 1,
    observe: [{ name: 'moved', formula: 'x - 1000' }],
  },
};

/** Long enough for the time of a dispatch not to count. */
const LEAST_SECONDS = 0.5;

async function stepsPerSecond(): Promise<number> {
  for (let trajectories = 4096; ; trajectories *= 4) {
    const { timing } = await run({ ...TULLY2, trajectories }, { backend: 'webgpu' });
    if (timing.steppingSeconds >= LEAST_SECONDS) return timing.steps / timing.steppingSeconds;
  }
}

export async function selfTest(): Promise<SelfTest> {
  const checks = [];
  for (const [name, given] of Object.entries(CHECKS)) {
    const job = { ...given, seed: 1 };
    const [device, reference] = [
      await run(job, { backend: 'webgpu' }),
      await run(job, { backend: 'cpu', threads: 1 }),
    ];
    checks.push({ name, passed: compareResults(device, reference, [0]).agrees });
  }
  return { checks, stepsPerSecond: await stepsPerSecond() };
}

/** For the terminal. */
export function selfTestLines({ checks, stepsPerSecond }: SelfTest): string[] {
  return [
    'Against the f64 reference:',
    ...checks.map(({ name, passed }) => `  ${name}: ${passed ? 'ok' : 'WRONG'}`),
    `Speed: ${rounded(stepsPerSecond / 1e6, 2)} million steps a second, for FSSH on Tully's model 2`,
  ];
}
