// Wigner samples, and those of them that light in a window of energies excites.
import { normals, uniforms } from '../../../numerics/random.js';
import { energyOrder, type Evaluator, type Nuclei } from '../../../engines/provider.js';
import { InputError } from '../../../errors.js';
import type { ModeSpreads } from '../../../initial/thermal.js';
import { EV_PER_HARTREE } from '../../../numerics/constants.js';
import type { Oscillator } from '../../../models/model.js';
import { times } from '../../../numerics/numbers.js';
import { evaluateAll } from '../surface.js';

/** In the model's coordinates. */
export interface Condition {
  /** Which draw it is. One that is excited to two states is listed for each. */
  sample: number;
  position: number[];
  momentum: number[];
  state?: number;
  /** Rising. */
  energies?: number[];
  /** From state 0 to each state. */
  oscillatorStrengths?: number[];
}

export interface ExcitationWindow {
  centre: number;
  halfWidth: number;
  /** The chance of a state in the window: in proportion to its oscillator strength, or the same for all. */
  weights: 'oscillator-strength' | 'equal';
  maxSamples: number;
}

export type WignerSampler = (sample: number) => Condition;

/** Purposes of random numbers. They differ from those of the dynamics, which may well follow with the same seed. */
const [MODES, ACCEPTANCE] = [1000, 1001];

/** Samples evaluated at a time. It is fixed, since the largest strength so far decides which are kept. */
const BATCH = 64;

export function wignerSampler(
  { mass }: Nuclei,
  well: Oscillator,
  spreads: readonly ModeSpreads[],
  seed: number,
): WignerSampler {
  return (sample) => {
    const drawn = spreads.map(({ position, momentum }, n) => {
      const [q, p] = normals({ seed, point: 0, row: sample }, MODES, n);
      return [position * q, momentum * p];
    });
    const along = (k: number, part: number): number =>
      well.modes ? well.modes.reduce((sum, mode, n) => sum + mode[k] * drawn[n][part], 0) : drawn[k][part];
    return {
      sample,
      position: mass.map((m, k) => well.centre[k] + along(k, 0) / Math.sqrt(m)),
      momentum: mass.map((m, k) => along(k, 1) * Math.sqrt(m)),
    };
  };
}

function shortfallMessage(
  { maxSamples }: ExcitationWindow,
  found: number,
  count: number,
  gapRanges: number[][],
): string {
  const eV = (energy: number): string => (energy * EV_PER_HARTREE).toFixed(2);
  const ranges = gapRanges.map(([least, most], n) => `state ${n + 1} from ${eV(least)} to ${eV(most)} eV`);
  return `${maxSamples} samples gave ${found} of ${count} conditions, with ${ranges.join(', ')}. Move or widen the window, or raise its maxSamples`;
}

/**
 * Keeps a sample and a state in the window with the chance f / f_max. Where a later sample raises f_max, the earlier
 * ones are judged again by their own random numbers, so that the chances stay in proportion.
 */
export async function selectExcited(
  evaluator: Evaluator,
  draw: WignerSampler,
  window: ExcitationWindow,
  { count, seed, hasStrengths }: { count: number; seed: number; hasStrengths: boolean },
): Promise<{ points: Condition[]; warnings: string[] }> {
  const isWeighted = window.weights === 'oscillator-strength';
  const gapRanges: number[][] = [];
  // A condition stays while f_max is below its `keptUpTo`.
  let kept: { condition: Condition; keptUpTo: number }[] = [];
  let [samples, strongest] = [0, 0];
  while (kept.length < count && samples < window.maxSamples) {
    const batch = times(Math.min(BATCH, window.maxSamples - samples), () => draw(samples++));
    const answers = await evaluateAll(
      evaluator,
      batch.map(({ position }) => ({
        position,
        gradients: [],
        wanted: hasStrengths ? ['oscillatorStrengths'] : [],
      })),
    );
    const before = strongest;
    answers.forEach((answer, n) => {
      const order = energyOrder(answer);
      const energies = order.map((i) => answer.energies[i]);
      const oscillatorStrengths = hasStrengths ? order.map((i) => answer.oscillatorStrengths![i]) : undefined;
      for (let state = 1; state < order.length; state++) {
        const gap = energies[state] - energies[0];
        const [least, most] = gapRanges[state - 1] ?? [gap, gap];
        gapRanges[state - 1] = [Math.min(least, gap), Math.max(most, gap)];
        const strength = isWeighted ? oscillatorStrengths![state] : 1;
        if (Math.abs(gap - window.centre) > window.halfWidth || strength <= 0) continue;
        strongest = Math.max(strongest, strength);
        const [chance] = uniforms({ seed, point: 0, row: batch[n].sample }, ACCEPTANCE, state);
        const keptUpTo = strength / chance;
        if (keptUpTo > strongest)
          kept.push({ condition: { ...batch[n], state, energies, oscillatorStrengths }, keptUpTo });
      }
    });
    if (strongest > before) kept = kept.filter(({ keptUpTo }) => keptUpTo > strongest);
  }
  if (kept.length === 0) throw new InputError(`window: ${shortfallMessage(window, 0, count, gapRanges)}`);
  return {
    points: kept.slice(0, count).map(({ condition }) => condition),
    warnings: kept.length < count ? [`${shortfallMessage(window, kept.length, count, gapRanges)}.`] : [],
  };
}
