import { COMPUTE_STAGE, type Device } from './device.js';

/** The bindings of shaders/ensemble: the dispatch, the table, measurements, sums, settings, pairs, data and the stage. */
const BINDINGS: Pick<GPUBindGroupLayoutEntry, 'buffer' | 'texture'>[] = [
  { buffer: { type: 'uniform' } },
  { buffer: { type: 'storage' } },
  { buffer: { type: 'storage' } },
  { buffer: { type: 'storage' } },
  { buffer: { type: 'uniform' } },
  { buffer: { type: 'storage' } },
  { texture: { sampleType: 'unfilterable-float' } },
  { buffer: { type: 'uniform', hasDynamicOffset: true } },
];

/** Code that a constant switches off draws a warning, which Dawn prints on standard output, amid any JSON. */
const DIRECTIVES = 'diagnostic(off, chromium.unreachable_code);';

/** A wide kernel has some twenty. */
const MOST_KEPT = 96;

export type Pipelines<Entry extends string> = Record<Entry, GPUComputePipeline>;

const compiled = new WeakMap<Device, Map<string, Promise<Pipelines<string>>>>();

function tableLayout(gpu: GPUDevice): GPUPipelineLayout {
  const group = gpu.createBindGroupLayout({
    entries: BINDINGS.map((kind, binding) => ({ binding, visibility: COMPUTE_STAGE, ...kind })),
  });
  return gpu.createPipelineLayout({ bindGroupLayouts: [group] });
}

async function build(
  device: Device,
  code: string,
  entries: readonly string[],
  bindings: 'table' | 'auto',
): Promise<Pipelines<string>> {
  const { gpu } = device;
  const module = await device.checked(() => gpu.createShaderModule({ code: DIRECTIVES + code }));
  return device.checked(() => {
    const layout = bindings === 'table' ? tableLayout(gpu) : bindings;
    const pipeline = (entryPoint: string): GPUComputePipeline =>
      gpu.createComputePipeline({ layout, compute: { module, entryPoint } });
    return Object.fromEntries(entries.map((entry) => [entry, pipeline(entry)]));
  });
}

/** Compiles a shader's entry points, unless the device has done so lately. */
export function pipelines<Entry extends string>(
  device: Device,
  code: string,
  entries: readonly Entry[],
  bindings: 'table' | 'auto' = 'table',
): Promise<Pipelines<Entry>> {
  const kept = compiled.get(device) ?? new Map<string, Promise<Pipelines<string>>>();
  compiled.set(device, kept);
  const result = kept.get(code) ?? build(device, code, entries, bindings);
  // A map keeps the order of insertion, so its first key is the one used longest ago.
  kept.delete(code);
  kept.set(code, result);
  if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  return result;
}
