import { isPlanned } from '../../job/ensembles/point.js';
import { prepareEnsembles } from '../../job/ensembles/prepare.js';
import { describePoint, type SweptValues } from '../../job/result.js';
import type { BackendComparison, RunContext, RunOnBackend } from '../../job/task.js';
import { describeBackend, formatNumber, formatTable } from '../../report/text.js';
import { componentsOf, type Component } from './components.js';
import type { Point, Result } from './result.js';
import { namedStates } from './state-names.js';
import { resolveEnsembles } from './task.js';

/** Where one observable of one sweep point differs most, for its tolerance, between the backends. */
export interface Difference {
  at: SweptValues;
  name: string;
  /** Such as T₁, if the model names its states. */
  state?: string;
  time?: number;
  webgpu: number;
  cpu: number;
  /** The standard error of the difference, had the two runs been independent. */
  samplingError: number;
  tolerance: number;
  agrees: boolean;
}

export interface Verification {
  agrees: boolean;
  differences: Difference[];
  webgpu: Result;
  cpu: Result;
}

const STANDARD_ERRORS = 4;

/** What f32 may cost an average, as a share of its scale. It decides alone where there is no sampling error. */
const ROUNDING = 1e-3;

/** 1 for a probability or a count. Otherwise the largest size that the quantity reaches, less any offset. */
function scaleOf({ description, mean }: Component, energyOffset = mean[0]): number {
  const { unit, offset } = description;
  if (!unit) return 1;
  // The floor is for a quantity that stays at 0: 0.001 atomic units is small for each one that we measure.
  return mean.reduce(
    (size, value) => Math.max(size, Math.abs(value - (offset ? energyOffset : 0)) || 0),
    1e-3,
  );
}

function difference(
  place: Pick<Difference, 'at' | 'name' | 'state' | 'time'>,
  [webgpu, cpu]: number[],
  samplingError: number,
  scale: number,
): Difference {
  const tolerance = STANDARD_ERRORS * samplingError + ROUNDING * scale;
  // False without a value, as when no trajectory finished: nothing has then been checked.
  const agrees = Math.abs(webgpu - cpu) <= tolerance;
  return { ...place, webgpu, cpu, samplingError, tolerance, agrees };
}

function severity({ webgpu, cpu, tolerance }: Difference): number {
  return Number.isNaN(webgpu - cpu) ? Infinity : Math.abs(webgpu - cpu) / tolerance;
}

/** Of two equal differences, the one with more sampling error says more. */
function isWorse(a: Difference, b: Difference): boolean {
  return severity(a) > severity(b) || (severity(a) === severity(b) && a.samplingError > b.samplingError);
}

function comparePoint(device: Point, reference: Point, energyOffset?: number): Difference[] {
  const { at } = reference;
  const { started } = reference.trajectories;
  const shares = (['unfinished', 'failed'] as const).map((name) => {
    const pair = [device, reference].map(({ trajectories }) => trajectories[name] / started);
    const variance = pair.reduce((sum, share) => sum + (share * (1 - share)) / started, 0);
    return difference({ at, name }, pair, Math.sqrt(variance), 1);
  });

  const worst = new Map<string, Difference>();
  const others = componentsOf(device);
  componentsOf(reference).forEach((cpu, n) => {
    const scale = scaleOf(cpu, energyOffset);
    const state =
      cpu.index.length === 1 ? namedStates(cpu.quantity, reference.spin)?.[cpu.index[0]]?.name : undefined;
    // A series that runs until the last row ends may be a frame longer on one backend.
    const frames = Math.min(cpu.mean.length, others[n].mean.length);
    for (let frame = 0; frame < frames; frame++) {
      const place = { at, name: cpu.name, state, time: cpu.isSeries ? reference.time?.[frame] : undefined };
      const samplingError = Math.hypot(others[n].error[frame] || 0, cpu.error[frame] || 0);
      const found = difference(place, [others[n].mean[frame], cpu.mean[frame]], samplingError, scale);
      const before = worst.get(cpu.quantity);
      if (!before || isWorse(found, before)) worst.set(cpu.quantity, found);
    }
  });
  return [...worst.values(), ...shares.filter(({ webgpu, cpu }) => webgpu + cpu > 0)];
}

/** Compares two runs of one job on the same random streams. `energyOffsets` has one for each point. Without one, energies count from their first value. */
export function compareResults(
  webgpu: Result,
  cpu: Result,
  energyOffsets: readonly (number | undefined)[],
): Verification {
  const differences = cpu.points.flatMap((point, n) =>
    comparePoint(webgpu.points[n], point, energyOffsets[n]),
  );
  return { agrees: differences.every(({ agrees }) => agrees), differences, webgpu, cpu };
}

const HEADING = ['largest difference', 'webgpu', 'cpu', 'difference', 'sampling error', 'ratio', 'verdict'];

function tableRow({ at, name, state, time, webgpu, cpu, samplingError, agrees }: Difference): string[] {
  return [
    [
      describePoint(at),
      state ? `${name} (${state})` : name,
      time === undefined ? '' : `t = ${formatNumber(time)}`,
    ]
      .filter(Boolean)
      .join(', '),
    formatNumber(webgpu),
    formatNumber(cpu),
    formatNumber(webgpu - cpu, 2),
    formatNumber(samplingError, 2),
    formatNumber(Math.abs(webgpu - cpu) / samplingError, 2),
    agrees ? 'ok' : Number.isNaN(webgpu - cpu) ? 'NO VALUE' : 'DIFFERS',
  ];
}

function describe({ agrees, differences, webgpu, cpu }: Verification): string {
  return [
    `${describeBackend(webgpu)}\nagainst ${describeBackend(cpu)}, both with seed ${cpu.job.seed}`,
    formatTable([HEADING, ...differences.map(tableRow)]),
    ...(agrees
      ? [`The backends agree, within ${STANDARD_ERRORS} sampling errors and an allowance for rounding.`]
      : []),
  ].join('\n\n');
}

/** Starts from Markov chains are drawn once, in `context`, so that both backends have the same. */
export async function compareBackends(
  document: unknown,
  folder: string,
  context: RunContext,
  runOn: RunOnBackend,
): Promise<BackendComparison> {
  const { ensembles } = await (await resolveEnsembles(document, folder)).beforeRun(context);
  const prepared = prepareEnsembles(ensembles);
  const [webgpu, cpu] = [await runOn('webgpu', prepared), await runOn('cpu', prepared)];
  const offsets = ensembles.points.map((point) =>
    !isPlanned(point) ? 0 : point.plan.provider ? undefined : point.plan.system.code.offset,
  );
  const verification = compareResults(webgpu, cpu, offsets);
  return { verification, text: describe(verification) };
}
