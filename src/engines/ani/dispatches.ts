// The dispatches that take a chunk of cases from positions to energies and gradients.
import { Usage } from '../../gpu/device.js';
import { matricesOf, TILE_ROWS, TILE_TEXELS, type Layout, type Matrix } from './layout.js';
import type { Member } from './model.js';
import type { Passes } from './shaders.js';
import type { Workspace } from './workspace.js';

export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  /** Whether it is for the cases with a gradient only. */
  isBackward: boolean;
  /** Along x and y. */
  invocations(cases: number): [number, number];
}

function bindPass(
  passes: Passes,
  space: Workspace,
  name: keyof Passes,
  resources: (GPUTexture | GPUBuffer)[],
  invocations: Dispatch['invocations'],
): Dispatch {
  const pipeline = passes[name];
  const entries = [space.chunk, space.finished, ...resources].map((resource, binding) => ({
    binding,
    resource: 'createView' in resource ? resource.createView() : { buffer: resource },
  }));
  const bindings = space.device.gpu.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  return { pipeline, bindings, isBackward: name === 'backward' || name === 'bonds', invocations };
}

/** Forward and back through the network of the layout's species number `s`. */
function networkDispatches(
  member: Member,
  layout: Layout,
  passes: Passes,
  space: Workspace,
  s: number,
): Dispatch[] {
  const { values, slopes, energies } = space;
  const [first, count] = [layout.starts[s], layout.starts[s + 1] - layout.starts[s]];
  const product = (name: keyof Passes, matrix: Matrix, isLast: boolean, tables: GPUTexture[]): Dispatch => {
    const across = matrix.width / TILE_TEXELS;
    const layer = space.words([first, count, (matrix.height - 1) / 4, across, Number(isLast)], Usage.uniform);
    const tiles = (cases: number): number => across * Math.ceil((cases * count) / TILE_ROWS);
    return bindPass(passes, space, name, [layer, space.weights(matrix), ...tables], (cases) => [
      tiles(cases),
      1,
    ]);
  };
  const layers = member.networks[layout.kinds[s]].map((layer, l) =>
    matricesOf(layer, l === 0 ? layout.inputs : undefined),
  );
  const last = layers.length - 1;
  return [
    ...layers.map(({ forward }, l) =>
      product('forward', forward, l === last, [values[l], l === last ? energies : values[l + 1], slopes[l]]),
    ),
    // The way back starts from the last layer's slope, which is 1. The descriptor has none, and ignores its table.
    ...layers
      .map(({ backward }, l) =>
        product('backward', backward, l === 0, [
          l === last ? slopes[l] : values[l + 1],
          values[l],
          slopes[Math.max(0, l - 1)],
        ]),
      )
      .reverse(),
  ];
}

export function dispatchesOf(member: Member, layout: Layout, passes: Passes, space: Workspace): Dispatch[] {
  const { positions, values, energies, byBond } = space;
  const atoms = layout.order.length;
  const starts = space.words(layout.starts, Usage.storage);
  return [
    bindPass(passes, space, 'descriptor', [positions, starts, values[0]], (cases) => [
      cases * atoms,
      layout.kinds.length,
    ]),
    ...layout.kinds.flatMap((_, s) => networkDispatches(member, layout, passes, space, s)),
    bindPass(passes, space, 'bonds', [positions, starts, values[0], byBond], (cases) => [
      cases * atoms,
      atoms,
    ]),
    bindPass(passes, space, 'collect', [energies, byBond, space.results], (cases) => [cases * atoms, 1]),
  ];
}
