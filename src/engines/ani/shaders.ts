// The passes of shaders/ani, with the constants of one model. They do not depend on the molecule.
import type { Device } from '../../gpu/device.js';
import { pipelines } from '../../gpu/pipelines.js';
import { declareConstants, readShaders, WORKGROUP_ROWS } from '../../gpu/shader.js';
import { Unroller } from '../../gpu/unroll.js';
import { range } from '../../numerics/numbers.js';
import { padded, pairs, TILE_ROWS, TILE_TEXELS } from './layout.js';
import type { Activation, AniModel, Symmetry } from './model.js';

export type Passes = Record<'descriptor' | 'forward' | 'backward' | 'bonds' | 'collect', GPUComputePipeline>;

interface Constants {
  /** Counts and switches, which the unroller goes by. */
  counts: Record<string, number | boolean>;
  /** As WGSL. */
  reals: Record<string, string>;
}

const TILE = { TILE_ROWS, TILE_TEXELS };

function real(value: number): string {
  return `${value.toExponential()}f`;
}

function reals(values: number[]): string {
  return `array(${values.map(real).join(', ')})`;
}

/** The padding repeats a term, whose weights are 0 there. */
function texels(values: number[]): string {
  const all = padded(values, values[0]).map(real);
  return `array(${range(all.length / 4)
    .map((n) => `vec4f(${all.slice(4 * n, 4 * n + 4).join(', ')})`)
    .join(', ')})`;
}

function symmetryConstants({ Rcr, EtaR, ShfR, Rca, EtaA, Zeta, ShfA, ShfZ }: Symmetry): Constants {
  const [radial, shells, lobes] = [pairs(EtaR, ShfR), pairs(EtaA, ShfA), pairs(Zeta, ShfZ)];
  return {
    counts: {
      RADIAL_TEXELS: Math.ceil(radial.length / 4),
      SHELLS: shells.length,
      LOBE_TEXELS: Math.ceil(lobes.length / 4),
    },
    reals: {
      RADIAL_CUTOFF: real(Rcr),
      RADIAL_ETA: texels(radial.map(([eta]) => eta)),
      RADIAL_SHIFT: texels(radial.map(([, shift]) => shift)),
      ANGULAR_CUTOFF: real(Rca),
      SHELL_ETA: reals(shells.map(([eta]) => eta)),
      SHELL_SHIFT: reals(shells.map(([, shift]) => shift)),
      LOBE_ZETA: texels(lobes.map(([zeta]) => zeta)),
      LOBE_COSINE: texels(lobes.map(([, angle]) => Math.cos(angle))),
      LOBE_SINE: texels(lobes.map(([, angle]) => Math.sin(angle))),
    },
  };
}

function activationConstants(activation: Activation): Constants {
  const switches = ['celu', 'gelu', 'silu', 'tanh'].map((name): [string, boolean] => [
    `IS_${name.toUpperCase()}`,
    name === activation.name,
  ]);
  return {
    counts: { ...TILE, ...Object.fromEntries(switches) },
    reals: activation.name === 'celu' ? { CELU_ALPHA: real(activation.alpha) } : {},
  };
}

export async function compilePasses(device: Device, { symmetry, activation }: AniModel): Promise<Passes> {
  const compile = async (
    files: string[],
    constants: Partial<Constants> = {},
  ): Promise<GPUComputePipeline> => {
    const counts = { WORKGROUP_ROWS, ...constants.counts };
    const body = readShaders(['lib/math', ...['chunk', ...files].map((file) => `ani/${file}`)]);
    const code = [
      declareConstants(counts),
      ...Object.entries(constants.reals ?? {}).map(([name, value]) => `const ${name} = ${value};`),
      new Unroller(body, counts).source(),
    ].join('\n');
    return (await pipelines(device, code, ['main'], 'auto')).main;
  };
  return {
    descriptor: await compile(['symmetry', 'descriptor'], symmetryConstants(symmetry)),
    forward: await compile(['activation', 'tile', 'forward'], activationConstants(activation)),
    backward: await compile(['tile', 'backward'], { counts: TILE }),
    bonds: await compile(['symmetry', 'bonds'], symmetryConstants(symmetry)),
    collect: await compile(['collect']),
  };
}
