// ANI networks on a device.
import type { BackendInfo } from '../../ensemble/backend.js';
import type { Adapter } from '../../gpu/adapters.js';
import { TEXEL_BYTES, sharedDevice } from '../../gpu/device.js';
import { WORKGROUP_ROWS } from '../../gpu/shader.js';
import { range } from '../../numerics/numbers.js';
import { dispatchesOf, type Dispatch } from './dispatches.js';
import { layoutOf, tiledTexels, type Layout } from './layout.js';
import {
  energyOperations,
  termCounts,
  type Member,
  type Prediction,
  type Predictor,
  type Request,
} from './model.js';
import { compilePasses } from './shaders.js';
import { MOST_TEXELS, Workspace } from './workspace.js';

/** By adapter: the multiply-adds of a chunk's way forward. With the way back, they take 100 ms or less. */
const CHUNK_OPERATIONS = { hardware: 4e9, llvmpipe: 3e8, software: 2e7 };

/** An atom's loops over its neighbours' partners must stay within llvmpipe's 65,535 iterations. */
const MOST_ATOMS = 1000;

/** The terms of one species or pair are private variables, of which a shader has 8 KiB. */
const MOST_TERMS = 256;

/** One state of one geometry. */
interface Case {
  position: number[];
  state: number;
  hasGradient: boolean;
  prediction: Prediction;
}

/** Why the shaders cannot run a member, if so. */
export function shaderObstacle(member: Member): string | undefined {
  const { kinds, inputs } = layoutOf(member);
  const widest = Math.max(
    inputs.length,
    ...kinds.flatMap((kind) => member.networks[kind].map(({ outputs }) => outputs)),
  );
  if (member.kinds.length > MOST_ATOMS)
    return `The ANI shaders take up to ${MOST_ATOMS} atoms, not ${member.kinds.length}.`;
  if (Math.max(...termCounts(member.symmetry)) > MOST_TERMS)
    return `The ANI shaders take up to ${MOST_TERMS} symmetry functions for one species or pair.`;
  if (4 * tiledTexels(widest) >= MOST_TEXELS)
    return `A layer of ${widest} numbers is too wide for the ANI shaders.`;
  return undefined;
}

/** Each geometry is centred first, so that f32 keeps its distances wherever it lies. */
function positionTexels(cases: readonly Case[], order: readonly number[]): Float32Array {
  const rows = new Float32Array(4 * cases.length * order.length);
  for (const [n, { position, state }] of cases.entries()) {
    const centre = [0, 0, 0];
    for (let k = 0; k < position.length; k++) centre[k % 3] += position[k] / order.length;
    for (let place = 0, at = 4 * n * order.length; place < order.length; place++, at += 4) {
      for (let axis = 0; axis < 3; axis++) rows[at + axis] = position[3 * order[place] + axis] - centre[axis];
      rows[at + 3] = state;
    }
  }
  return rows;
}

function storePrediction(
  { prediction, state, hasGradient }: Case,
  order: readonly number[],
  rows: Float32Array,
): void {
  const gradient = new Array<number>(3 * order.length);
  let energy = 0;
  for (let place = 0; place < order.length; place++) {
    for (let axis = 0; axis < 3; axis++) gradient[3 * order[place] + axis] = rows[4 * place + axis];
    energy += rows[4 * place + 3];
  }
  prediction.energies[state] = energy;
  if (hasGradient) prediction.gradients[state] = gradient;
}

export class ShaderPredictor implements Predictor {
  private constructor(
    readonly info: BackendInfo,
    private readonly space: Workspace,
    private readonly mostCases: number,
    private readonly members: { states: number; layout: Layout; dispatches: Dispatch[] }[],
  ) {}

  static async open(adapter: Adapter, info: BackendInfo, members: Member[]): Promise<ShaderPredictor> {
    const device = await sharedDevice(adapter);
    const atoms = members[0].kinds.length;
    const affordable =
      (device.pace * CHUNK_OPERATIONS[adapter.kind]) / Math.max(...members.map(energyOperations));
    const mostCases = Math.max(1, Math.floor(Math.min(affordable, MOST_TEXELS / atoms)));
    const space = await device.checked(() => new Workspace(device, members, mostCases * atoms));
    const ready = [];
    for (const member of members) {
      const [layout, passes] = [layoutOf(member), await compilePasses(device, member)];
      const dispatches = await device.checked(() => dispatchesOf(member, layout, passes, space));
      ready.push({ states: member.states, layout, dispatches });
    }
    return new ShaderPredictor(info, space, mostCases, ready);
  }

  async predict(member: number, requests: Request[]): Promise<Prediction[]> {
    const { states, layout, dispatches } = this.members[member];
    const predictions = requests.map((): Prediction => ({ energies: [], gradients: [] }));
    const cases = requests
      .flatMap(({ position, gradients }, n) =>
        range(states).map((state) => ({
          position,
          state,
          hasGradient: gradients.includes(state),
          prediction: predictions[n],
        })),
      )
      .sort((a, b) => Number(b.hasGradient) - Number(a.hasGradient));
    const size = Math.ceil(cases.length / Math.ceil(cases.length / this.mostCases));
    for (let from = 0; from < cases.length; from += size)
      await this.run(cases.slice(from, from + size), layout, dispatches);
    return predictions;
  }

  /** The device is shared, and stays open. */
  close(): Promise<void> {
    return Promise.resolve(this.space.destroy());
  }

  private async run(cases: Case[], layout: Layout, dispatches: Dispatch[]): Promise<void> {
    const { device, readable } = this.space;
    const atoms = layout.order.length;
    const started = await device.checked(() => this.submit(cases, layout, dispatches));
    const bytes = cases.length * atoms * TEXEL_BYTES;
    const [results] = await device.read(readable, [bytes + 4]);
    const [finished] = new Uint32Array(results, bytes);
    if (finished !== started)
      throw new Error(
        `the device finished only ${finished} of ${started} parts of the ANI networks. Try the cpu backend.`,
      );
    for (const [n, one] of cases.entries())
      storePrediction(one, layout.order, new Float32Array(results, n * atoms * TEXEL_BYTES));
  }

  /** Returns the number of invocations that must report. */
  private submit(cases: Case[], { order, kinds }: Layout, dispatches: Dispatch[]): number {
    const { space } = this;
    const { gpu } = space.device;
    const rows = cases.length * order.length;
    const withGradient = cases.filter(({ hasGradient }) => hasGradient).length;
    space.write(space.positions, { width: 1, height: rows, values: positionTexels(cases, order) });
    gpu.queue.writeBuffer(
      space.chunk,
      0,
      Uint32Array.of(cases.length, withGradient, order.length, kinds.length, 2),
    );
    gpu.queue.writeBuffer(space.finished, 0, Uint32Array.of(0));
    const encoder = gpu.createCommandEncoder();
    const pass = encoder.beginComputePass();
    let started = 0;
    for (const dispatch of dispatches) {
      const [x, y] = dispatch.invocations(dispatch.isBackward ? withGradient : cases.length);
      if (x === 0) continue;
      pass.setPipeline(dispatch.pipeline);
      pass.setBindGroup(0, dispatch.bindings);
      pass.dispatchWorkgroups(Math.ceil(x / WORKGROUP_ROWS), y);
      started += x * y;
    }
    pass.end();
    encoder.copyBufferToBuffer(space.results, 0, space.readable, 0, rows * TEXEL_BYTES);
    encoder.copyBufferToBuffer(space.finished, 0, space.readable, rows * TEXEL_BYTES, 4);
    gpu.queue.submit([encoder.finish()]);
    return started;
  }
}
