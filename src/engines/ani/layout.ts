// How a member is laid out for the shaders: atoms sorted by species, absent species left out, and terms in fours.
import { range } from '../../numerics/numbers.js';
import { descriptorLength, pairIndex, termCounts, type Layer, type Member, type Symmetry } from './model.js';

/** The tile of shaders/ani/tile.wgsl, in rows and texels. */
export const TILE_ROWS = 8;
export const TILE_TEXELS = 4;

/** Where a padded place has no input. */
const NONE = -1;

export interface Matrix {
  /** In texels. */
  width: number;
  height: number;
  values: Float32Array;
}

export interface Layout {
  /** The molecule's atom at each place. */
  order: number[];
  /** The member's species that occur. */
  kinds: number[];
  /** The first place of each of those, and then the number of atoms. */
  starts: number[];
  /** The first layer's input for each number of a row of descriptors. */
  inputs: number[];
}

export function padded<T>(items: readonly T[], filler: T): T[] {
  return range(4 * Math.ceil(items.length / 4)).map((n) => items[n] ?? filler);
}

/** Every pair, with the second member changing fastest. */
export function pairs<A, B>(first: readonly A[], second: readonly B[]): [A, B][] {
  return first.flatMap((a) => second.map((b): [A, B] => [a, b]));
}

/** The shaders order terms by shell (η, ν) and then lobe (ζ, θ). TorchANI has η, ζ, ν, θ. */
function angularTerms({ EtaA, Zeta, ShfA, ShfZ }: Symmetry, first: number): number[] {
  const lobes = pairs(range(Zeta.length), range(ShfZ.length));
  return pairs(range(EtaA.length), range(ShfA.length)).flatMap(([eta, nu]) =>
    padded(
      lobes.map(
        ([zeta, theta]) => first + ((eta * Zeta.length + zeta) * ShfA.length + nu) * ShfZ.length + theta,
      ),
      NONE,
    ),
  );
}

export function layoutOf({ kinds: kindOf, species, symmetry, takesState }: Member): Layout {
  const kinds = range(species.length).filter((kind) => kindOf.includes(kind));
  const [radial, angular] = termCounts(symmetry);
  const firstAngular = (s: number, t: number): number =>
    species.length * radial + pairIndex(s, t, species.length) * angular;
  return {
    order: range(kindOf.length).sort((a, b) => kindOf[a] - kindOf[b]),
    kinds,
    starts: [...kinds.map((kind) => kindOf.filter((other) => other < kind).length), kindOf.length],
    inputs: [
      ...kinds.flatMap((s) =>
        padded(
          range(radial).map((p) => s * radial + p),
          NONE,
        ),
      ),
      ...pairs(kinds, kinds).flatMap(([s, t]) => (s <= t ? angularTerms(symmetry, firstAngular(s, t)) : [])),
      ...padded([takesState ? descriptorLength(symmetry, species.length) : NONE], NONE),
    ],
  };
}

/** The texels of whole tiles that hold this many numbers. */
export function tiledTexels(numbers: number): number {
  return TILE_TEXELS * Math.ceil(numbers / (4 * TILE_TEXELS));
}

/** A row for each input, padded to whole texels of input, and then the biases. */
function matrix(
  inputs: number,
  outputs: number,
  at: (i: number, o: number) => number,
  bias: ArrayLike<number>,
): Matrix {
  const [width, height] = [tiledTexels(outputs), 4 * Math.ceil(inputs / 4) + 1];
  const values = new Float32Array(4 * width * height);
  for (let i = 0; i < inputs; i++) for (let o = 0; o < outputs; o++) values[4 * width * i + o] = at(i, o);
  values.set(bias, 4 * width * (height - 1));
  return { width, height, values };
}

/** A layer's weights for each direction. */
export function matricesOf(
  layer: Layer,
  inputs = range(layer.inputs),
): Record<'forward' | 'backward', Matrix> {
  const weight = (i: number, o: number): number =>
    inputs[i] === NONE ? 0 : layer.weight[o * layer.inputs + inputs[i]];
  return {
    forward: matrix(inputs.length, layer.outputs, weight, layer.bias),
    backward: matrix(layer.outputs, inputs.length, (o, i) => weight(i, o), []),
  };
}
