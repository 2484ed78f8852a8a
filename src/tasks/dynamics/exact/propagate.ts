import { timeOf } from '../../../job/times.js';
import { product, range, sum, times } from '../../../numerics/numbers.js';
import { reshaped, type Nested } from '../estimates.js';
import { QUANTITIES } from '../observables.js';
import { endOf } from './grid.js';
import { addScaled, type ExpectationValues } from './measure.js';
import type { ExactPlan } from './plan.js';
import type { ExactObservable, ExactResult } from './request.js';
import { wavePacketWarnings } from './warnings.js';
import { WavePacket } from './wave-packet.js';

/** The norm on the grid at which a wave has left. */
const NEGLIGIBLE_NORM = 1e-5;
const PAUSE_MILLISECONDS = 50;

interface Propagation {
  /** The last holds for all later times. */
  frames: ExpectationValues[];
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
  const { lastStep, stride } = plan;
  const { until } = plan.request;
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
  return { frames, grid, warnings: wavePacketWarnings(plan, state, wave) };
}

function meanOf(name: ExactObservable, frames: readonly ExpectationValues[], isSeries: boolean): Nested {
  const { over, final } = QUANTITIES[name];
  const values = frames.map(({ [name]: numbers, diabaticPopulation: { length: states } }) =>
    over === 'pairs' ? reshaped([states, states, 2], (k) => numbers[k]) : over ? numbers : numbers[0],
  );
  return isSeries && !final ? values : values.at(-1)!;
}

/** The weighted sum of the parts of a mixture, at each of `count` frames. */
function mixFrames(parts: readonly (Propagation & { weight: number })[], count: number): ExpectationValues[] {
  const [first] = parts[0].frames;
  const zero = addScaled(first, first, -1);
  return times(count, (frame) =>
    parts.reduce(
      (total, { frames, weight }) => addScaled(total, frames[frame] ?? frames.at(-1), weight),
      zero,
    ),
  );
}

/** Propagates a packet for each state of the mixture, and averages them. */
export async function propagateExact(
  plan: ExactPlan,
  signal?: AbortSignal,
  onFraction?: (fraction: number) => void,
): Promise<ExactResult> {
  const { lastStep, stride, model } = plan;
  const { observe, until, timestep } = plan.request;
  const { weights } = plan.request.state;
  const states = range(weights.length).filter((state) => weights[state] > 0);
  const parts: (Propagation & { weight: number })[] = [];
  for (const [n, state] of states.entries()) {
    const report = (fraction: number): void => onFraction?.((n + fraction) / states.length);
    parts.push({
      ...(await propagateState(plan, state, signal, report)),
      weight: weights[state] / sum(weights),
    });
  }
  const isSeries = stride !== undefined && observe.some((name) => !QUANTITIES[name].final);
  const count =
    stride && until.time !== undefined
      ? Math.ceil(lastStep / stride) + 1
      : Math.max(...parts.map(({ frames }) => frames.length));
  const mixed = mixFrames(parts, count);
  return {
    ...(isSeries && { time: mixed.map((_, frame) => timeOf(Math.min(frame * stride, lastStep), timestep)) }),
    means: Object.fromEntries(observe.map((name) => [name, meanOf(name, mixed, isSeries)])),
    grid: parts.reduce((a, b) => (product(b.grid.points) > product(a.grid.points) ? b : a)).grid,
    warnings: [...new Set([...model.warnings, ...parts.flatMap(({ warnings }) => warnings)])],
  };
}
