// The stages of a wide kernel on a device: a pipeline for each distinct one, and a slot of arguments for each use.
import type { Kernel } from '../ensemble/backend.js';
import { Status, tableLayout } from '../ensemble/fields.js';
import {
  cellAddresses,
  cellCount,
  paddedRows,
  STACKED_ROWS,
  type Stage,
  type Stages,
} from '../ensemble/stages.js';
import type { Device } from './device.js';
import { pipelines } from './pipelines.js';
import { linkStage, listingShader, STAGE_HEADER_WORDS, STAGE_WORDS, WORKGROUP_ROWS } from './shader.js';
import { Unroller } from './unroll.js';

/** The alignment of a uniform binding's offset. */
const SLOT_BYTES = 256;

const LISTS = ['start', 'step', 'measure'] as const;

const LISTING = 'ensemble/list_rows';

type List = (typeof LISTS)[number];

interface Dispatch {
  stage: Stage;
  pipeline: GPUComputePipeline;
  slot: number;
}

/** As the struct `Stage` of shaders/ensemble/cells.wgsl. */
function stageWords(stage: Stage, list: List, kernel: Kernel, stages: Stages): Uint32Array {
  const { only, addresses = {}, counts = {}, reals = {} } = stage;
  const column = tableLayout(kernel.columns).fields.find(({ name }) => name === (only ?? 'status'));
  const highest = list === 'measure' ? Status.failed : Status.running;
  const known = cellAddresses(kernel.columns, stages);
  const places = Object.values(addresses).map((name) => known[name]);
  const whole = [column?.offset, highest, cellCount(stages.scratch), 0, ...places, ...Object.values(counts)];
  if (whole.includes(undefined)) throw new Error(`the stage ${stage.module} names what its kernel lacks`);
  const words = new Uint32Array(STAGE_WORDS);
  words.set(whole as number[]);
  new Float32Array(words.buffer).set(
    Object.values(reals),
    STAGE_HEADER_WORDS + places.length + Object.keys(counts).length,
  );
  return words;
}

/** Stages in a run that are for the same few rows share one list of those. */
function withListing(stage: Stage, n: number, all: readonly Stage[]): Stage[] {
  const { only } = stage;
  return only && only !== all[n - 1]?.only
    ? [{ module: LISTING }, { module: LISTING, only }, stage]
    : [stage];
}

function sourceOf(kernel: Kernel, stage: Stage): string {
  return stage.module === LISTING ? listingShader() : new Unroller(linkStage(kernel, stage)).source();
}

export class CompiledStages {
  private constructor(
    private readonly lists: Record<List, Dispatch[]>,
    /** Of all the slots. */
    readonly words: Uint32Array<ArrayBuffer>,
  ) {}

  static async compile(device: Device, kernel: Kernel, stages: Stages): Promise<CompiledStages> {
    const compiled = new Map<string, GPUComputePipeline>();
    const pipelineOf = async (stage: Stage): Promise<GPUComputePipeline> => {
      const { module, constants, isStacked, addresses, counts, reals } = stage;
      const key = JSON.stringify([
        module,
        constants,
        isStacked,
        Object.keys({ ...addresses, ...counts, ...reals }),
      ]);
      const pipeline = compiled.get(key) ?? (await pipelines(device, sourceOf(kernel, stage), ['main'])).main;
      compiled.set(key, pipeline);
      return pipeline;
    };
    const slots: Uint32Array[] = [];
    const lists: Record<List, Dispatch[]> = { start: [], step: [], measure: [] };
    for (const list of LISTS)
      for (const stage of stages[list].flatMap(withListing)) {
        lists[list].push({ stage, pipeline: await pipelineOf(stage), slot: slots.length });
        slots.push(stageWords(stage, list, kernel, stages));
      }
    const words = new Uint32Array((SLOT_BYTES / 4) * slots.length);
    slots.forEach((own, slot) => words.set(own, (SLOT_BYTES / 4) * slot));
    return new CompiledStages(lists, words);
  }

  get dispatchesInStep(): number {
    return this.lists.step.length;
  }

  encode(pass: GPUComputePassEncoder, group: GPUBindGroup, list: List, rows: number): void {
    for (const { stage, pipeline, slot } of this.lists[list]) {
      const invocations = stage.isStacked
        ? paddedRows(rows) / STACKED_ROWS
        : stage.module === LISTING && !stage.only
          ? 1
          : rows;
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group, [SLOT_BYTES * slot]);
      pass.dispatchWorkgroups(Math.ceil(invocations / WORKGROUP_ROWS), stage.parts ?? 1);
    }
  }
}
