import type { Kernel, Settings } from './backend.js';
import { layOut, rowWidth } from './fields.js';

/** What a job asks of a backend. */
export interface Workload {
  /** Arithmetic operations in the whole job, roughly. */
  operations: number;
  kernels: readonly Kernel[];
  /** Why it cannot run on a device, as a sentence, if it cannot. */
  obstacle?: string;
}

/** WebGPU promises 16 KiB of uniforms. */
const MOST_SETTINGS = 4096;

/** In a table on a device: half of the 128 MiB that every one can bind. */
export const MOST_WORDS = 2 ** 24;

/** The words of a row that a shader holds in registers. */
export function registerWidth({ columns }: Kernel): number {
  return rowWidth(columns.filter(({ stored }) => !stored));
}

/** Why a device could not hold these settings, if it could not. */
export function whyDeviceCannotHold(kernel: Kernel, settings: Settings): string | undefined {
  const { width } = layOut(kernel.settings);
  if (width > MOST_SETTINGS)
    return `The job has ${width} numbers among its settings, and the shaders take at most ${MOST_SETTINGS}.`;
  const words = (kernel.group ?? 1) * Math.max(rowWidth(kernel.columns), kernel.measured);
  if (words > MOST_WORDS)
    return `One sample has ${words} numbers, and the shaders take at most ${MOST_WORDS}.`;
  const extreme = Object.values(settings)
    .flat()
    .find((value) => value !== 0 && !(Math.abs(value) > 1e-37 && Math.abs(value) < 1e37));
  return extreme === undefined
    ? undefined
    : `The job needs the number ${extreme}, which is beyond the range of f32.`;
}
