import { BLOCK_ROWS, type Kernel, type Settings } from './backend.js';
import { layOut, rowWidth } from './fields.js';
import { mostWideRows } from './stages.js';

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

/** A square texture of the largest size that every device has. */
const MOST_DATA = 4 * 4095 * 4096;

/** In a table on a device: half of the 128 MiB that every one can bind. */
export const MOST_WORDS = 2 ** 24;

/** The words of a row that a shader holds in registers. */
export function registerWidth({ columns }: Kernel): number {
  return rowWidth(columns.filter(({ stored, packed }) => !stored && !packed));
}

/** Why a device could not hold these settings, if it could not. */
export function whyDeviceCannotHold(
  kernel: Kernel,
  settings: Settings,
  data?: Float64Array,
): string | undefined {
  if (data && data.length > MOST_DATA)
    return `The model and its starts have ${data.length} numbers, and the shaders take at most ${MOST_DATA}.`;
  if (kernel.stages && mostWideRows(kernel.columns, kernel.stages) < BLOCK_ROWS)
    return `A block of ${BLOCK_ROWS} trajectories needs more memory than every device can bind.`;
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
