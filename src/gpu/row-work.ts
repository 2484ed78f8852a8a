// How a kernel's rows are started, advanced and measured on a device: by one dispatch each, or by lists of stages.
import type { Kernel } from '../ensemble/backend.js';
import type { Device } from './device.js';
import { pipelines } from './pipelines.js';
import { kernelShader, STAGE_WORDS, WORKGROUP_ROWS } from './shader.js';
import { CompiledStages } from './stages.js';

export const ROW_ENTRIES = ['start', 'advance', 'measure'] as const;

export type RowEntry = (typeof ROW_ENTRIES)[number];

export interface RowWork {
  /** The most rounds in one dispatch or, where each step is a turn of its own, in one submission. */
  maxRounds: number;
  /** The arguments of its stages. */
  stageWords: Uint32Array<ArrayBuffer>;
  /** Adds the work of an entry to a pass. An advance is repeated `turns` times. */
  encode(
    pass: GPUComputePassEncoder,
    group: GPUBindGroup,
    entry: RowEntry,
    rows: number,
    turns: number,
  ): void;
}

/** In one submission. */
const MOST_DISPATCHES = 2048;

export async function compileRowWork(device: Device, kernel: Kernel): Promise<RowWork> {
  if (kernel.stages) {
    const stages = await CompiledStages.compile(device, kernel, kernel.stages);
    return {
      maxRounds: Math.ceil(MOST_DISPATCHES / stages.dispatchesInStep),
      stageWords: stages.words,
      encode(pass, group, entry, rows, turns) {
        if (entry !== 'advance') return stages.encode(pass, group, entry, rows);
        // With no turn to take, no row takes part, but a driver still compiles what it has put off.
        for (let turn = 0; turn < Math.max(1, turns); turn++) stages.encode(pass, group, 'step', rows);
      },
    };
  }
  const { source, maxRounds } = kernelShader(kernel);
  const entries = await pipelines(device, source, ROW_ENTRIES);
  return {
    maxRounds: kernel.lockstep ? MOST_DISPATCHES : maxRounds,
    stageWords: new Uint32Array(STAGE_WORDS),
    encode(pass, _, entry, rows, turns) {
      pass.setPipeline(entries[entry]);
      for (let turn = 0; turn < (entry === 'advance' ? turns : 1); turn++)
        pass.dispatchWorkgroups(Math.ceil(rows / WORKGROUP_ROWS));
    },
  };
}
