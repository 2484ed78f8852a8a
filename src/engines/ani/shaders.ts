// The passes of shaders/ani, with the constants of one model. They do not depend on the molecule.
import type { Shader } from '../../ensemble/backend.js';
import type { Device } from '../../gpu/device.js';
import { link } from '../../gpu/link.js';
import { pipelines } from '../../gpu/pipelines.js';
import { WORKGROUP_ROWS } from '../../gpu/shader.js';
import { Unroller } from '../../gpu/unroll.js';
import { range } from '../../numerics/numbers.js';
import { padded, pairs, TILE_ROWS, TILE_TEXELS } from './layout.js';
import type { Activation, AniModel, Symmetry } from './model.js';

export type Passes = Record<'descriptor' | 'forward' | 'backward' | 'bonds' | 'collect', GPUComputePipeline>;

const CONDITIONS = { celu: 'IS_CELU', gelu: 'IS_GELU', silu: 'IS_SILU', tanh: 'IS_TANH' };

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

/** The module `parameters`, from each constant's value as WGSL. `constants` can hold only counts and conditions. */
function parameters(values: Record<string, string>): Shader['generated'] {
  const lines = Object.entries(values).map(([name, value]) => `const ${name} = ${value};\n`);
  return { parameters: lines.join('') };
}

function symmetryShader({ Rcr, EtaR, ShfR, Rca, EtaA, Zeta, ShfA, ShfZ }: Symmetry): Shader {
  const [radial, shells, lobes] = [pairs(EtaR, ShfR), pairs(EtaA, ShfA), pairs(Zeta, ShfZ)];
  return {
    constants: {
      RADIAL_TEXELS: Math.ceil(radial.length / 4),
      SHELLS: shells.length,
      LOBE_TEXELS: Math.ceil(lobes.length / 4),
    },
    generated: parameters({
      RADIAL_CUTOFF: real(Rcr),
      RADIAL_ETA: texels(radial.map(([eta]) => eta)),
      RADIAL_SHIFT: texels(radial.map(([, shift]) => shift)),
      ANGULAR_CUTOFF: real(Rca),
      SHELL_ETA: reals(shells.map(([eta]) => eta)),
      SHELL_SHIFT: reals(shells.map(([, shift]) => shift)),
      LOBE_ZETA: texels(lobes.map(([zeta]) => zeta)),
      LOBE_COSINE: texels(lobes.map(([, angle]) => Math.cos(angle))),
      LOBE_SINE: texels(lobes.map(([, angle]) => Math.sin(angle))),
    }),
  };
}

function forwardShader(activation: Activation): Shader {
  return {
    modules: { direction: 'ani/forward' },
    constants: { TILE_ROWS, TILE_TEXELS, [CONDITIONS[activation.name]]: true },
    generated: parameters(activation.name === 'celu' ? { CELU_ALPHA: real(activation.alpha) } : {}),
  };
}

const BACKWARD_SHADER: Shader = {
  modules: { direction: 'ani/backward' },
  constants: { TILE_ROWS, TILE_TEXELS },
};

export async function compilePasses(device: Device, { symmetry, activation }: AniModel): Promise<Passes> {
  const compile = async (root: string, shader: Shader = {}): Promise<GPUComputePipeline> => {
    const linked = link(root, { ...shader, constants: { WORKGROUP_ROWS, ...shader.constants } });
    return (await pipelines(device, new Unroller(linked).source(), ['main'], 'auto')).main;
  };
  return {
    descriptor: await compile('ani/descriptor', symmetryShader(symmetry)),
    forward: await compile('ani/tile', forwardShader(activation)),
    backward: await compile('ani/tile', BACKWARD_SHADER),
    bonds: await compile('ani/bonds', symmetryShader(symmetry)),
    collect: await compile('ani/collect'),
  };
}
