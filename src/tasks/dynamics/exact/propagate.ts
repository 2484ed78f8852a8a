import { shaped, type Nested } from '../estimates.js';
import { QUANTITIES } from '../observables.js';
import { timeOf } from '../../../job/times.js';
import { product, sum, times } from '../../../numerics/numbers.js';
import { endOf } from './grid.js';
import { addScaled, type ExpectationValues } from './measure.js';
import type { ExactPlan } from './plan.js';
import type { ExactObservable, ExactResult } from './request.js';
import { wavePacketWarnings } from './warnings.js';
import { WavePacket } from './wave-packet.js';

export { planExact, type ExactPlan } from './plan.js';

/** The norm on the grid at which a wave has left. */
const NEGLIGIBLE_NORM = 1e-5;
const PAUSE_MILLISECONDS = 50;

interface Propagation {
  /** The last holds for all later times. */
  frames: ExpectationValues[];
  steps: number;
  grid: ExactResult['grid'];
  warnings: string[];
}

/** Whether a remnant leaves too slowly to wait for. The smaller it is, the sooner it must halve again. */
function isStuck({ remaining, step }: WavePacket, halvedAt: number): boolean {
  return (remaining < 1e-2 && step > 2 * halvedAt) || (remaining < 5e-4 && step > 1.2 * halvedAt);
}

async function propagateState(
  plan: ExactPlan,
  state: number,
  signal: AbortSignal | undefined,
  onFraction: (fraction: number) => void,
): Promise<Propagation> {
  const {
    lastStep,
    stride,
    request: { until },
  } = plan;
  const wave = new WavePacket(plan, state);
  const frames = [wave.sums];
  let halved = { step: 0, remaining: 1 };
  let paused = -Infinity;
  for (let hasEnded = false; !hasEnded;) {
    if (performance.now() - paused > PAUSE_MILLISECONDS) {
      onFraction(Math.max(wave.step / lastStep, 0.9 * (1 - wave.remaining)));
      await new Promise((resolve) => setTimeout(resolve));
      signal?.throwIfAborted();
      paused = performance.now();
    }
    const target = Math.min(lastStep, stride ? frames.length * stride : Infinity);
    wave.advance(target);
    if (wave.remaining < halved.remaining / 2) halved = { step: wave.step, remaining: wave.remaining };
    hasEnded =
      wave.step === lastStep ||
      wave.remaining < NEGLIGIBLE_NORM ||
      (until.time === undefined && isStuck(wave, halved.step));
    if (hasEnded || wave.step === target) frames.push(wave.sums);
  }
  const grid = {
    range: wave.grid.map((axis): [number, number] => [axis.from, endOf(axis)]),
    points: wave.grid.map(({ points }) => points),
  };
  return { frames, steps: wave.step, grid, warnings: wavePacketWarnings(plan, state, wave) };
}

function meanOf(name: ExactObservable, frames: readonly ExpectationValues[], isSeries: boolean): Nested {
  const { over, final } = QUANTITIES[name];
  const values = frames.map(({ [name]: numbers, diabaticPopulation: { length: states } }) =>
    over === 'pairs' ? shaped([states, states, 2], (k) => numbers[k]) : over ? numbers : numbers[0],
  );
  return isSeries && !final ? values : values.at(-1)!;
}

/** Propagates a packet for each state of the mixture, and averages them. */
export async function propagateExact(
  plan: ExactPlan,
  signal?: AbortSignal,
  onFraction?: (fraction: number) => void,
): Promise<ExactResult> {
  const {
    lastStep,
    stride,
    model,
    request: { state, observe, until, timestep },
  } = plan;
  const parts = state.weights.flatMap((weight, index) => (weight > 0 ? [{ weight, index }] : []));
  const courses: Propagation[] = [];
  for (const { index } of parts) {
    courses.push(
      await propagateState(plan, index, signal, (fraction) =>
        onFraction?.((courses.length + fraction) / parts.length),
      ),
    );
  }
  const isSeries =
    stride !== undefined && observe.some((name) => name !== 'reflected' && name !== 'transmitted');
  const count =
    stride && until.time !== undefined
      ? Math.ceil(lastStep / stride) + 1
      : Math.max(...courses.map(({ frames }) => frames.length));
  const totalWeight = sum(state.weights);
  const nothing = addScaled(courses[0].frames[0], courses[0].frames[0], -1);
  const mixed = times(count, (frame) =>
    courses.reduce(
      (sum, { frames }, n) => addScaled(sum, frames[frame] ?? frames.at(-1), parts[n].weight / totalWeight),
      nothing,
    ),
  );
  const size = ({ grid }: Propagation): number => product(grid.points);
  return {
    ...(isSeries && { time: mixed.map((_, frame) => timeOf(Math.min(frame * stride, lastStep), timestep)) }),
    means: Object.fromEntries(observe.map((name) => [name, meanOf(name, mixed, isSeries)])),
    grid: courses.reduce((a, b) => (size(b) > size(a) ? b : a)).grid,
    steps: courses.reduce((sum, { steps }) => sum + steps, 0),
    warnings: [...new Set([...model.warnings, ...courses.flatMap(({ warnings }) => warnings)])],
  };
}
