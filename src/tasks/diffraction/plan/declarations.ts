// A molecule and its rows as WGSL constants, so that unrolled loops over them fold away.
import type { ForwardModel } from '../../../models/diffraction/coefficients.js';
import { sum } from '../../../numerics/numbers.js';

/** As geometry.wgsl numbers them. */
const KINDS = ['bond', 'angle', 'dihedral'];

function literal(value: number): string {
  return Math.fround(value).toExponential(9);
}

export function declareModel({
  structure: { positions, masses, motions },
  rows,
  orders,
  elementOf,
}: ForwardModel): string {
  const total = sum(masses);
  const moves = `array<bool, ${masses.length}>`;
  const arrays: [string, string, unknown[]][] = [
    ['HARMONIC_L', 'u32', rows.map(({ l }) => l)],
    ['HARMONIC_K', 'u32', rows.map(({ k }) => k)],
    ['ELEMENT_OF', 'u32', elementOf],
    ['MASS_SHARES', 'f32', masses.map((mass) => literal(mass / total))],
    ['REST_POSITIONS', 'vec3f', positions.map((r) => `vec3f(${r.map(literal).join()})`)],
    ['MOTION_KIND', 'u32', motions.map(({ kind }) => KINDS.indexOf(kind))],
    ['MOTION_ATOMS', 'vec3u', motions.map(({ atoms: [a, b, c = b] }) => `vec3u(${a}, ${b}, ${c})`)],
    [
      'MOTION_MOVES',
      moves,
      motions.map((one) => `${moves}(${masses.map((_, i) => one.moves.includes(i)).join()})`),
    ],
    ['MOTION_REST', 'f32', motions.map(({ rest }) => literal(rest))],
    ['MOTION_MEAN', 'u32', motions.map(({ mean }) => mean)],
    ['MOTION_WIDTH', 'u32', motions.map(({ width = 0 }) => width)],
    ['MOTION_IS_SPREAD', 'bool', orders.map((order) => order > 1)],
  ];
  return arrays
    .map(([name, type, items]) => `const ${name} = array<${type}, ${items.length}>(${items.join(', ')});\n`)
    .join('');
}
