// What the shaders need to know of one likelihood: its sizes and its packed data.
import { highestOrder, type ForwardModel } from '../../../models/diffraction/coefficients.js';
import { whiten, type Likelihood } from '../../../models/diffraction/likelihood.js';
import { nodeCount, quadratureNodes } from '../../../models/diffraction/quadrature.js';
import { times, zeros } from '../../../numerics/numbers.js';
import type { Density } from '../../sample/densities/density.js';
import { declareModel } from './declarations.js';

/** Up to this size, each pair of atoms has code of its own. */
const MOST_LISTED_ATOMS = 5;
/** Beyond this, the atoms outgrow a shader's 8 KiB of variables. */
const MOST_ATOMS = 48;
/** What the samplers leave of llvmpipe's loop iterations. */
const MOST_ITERATIONS = 31_000;
const WIDEST_BAND = 8;
/** Below this, a whitened number counts for nothing, and f32 might not hold it. */
const NEGLIGIBLE = 1e-30;

export type LikelihoodShader = Required<Pick<Density, 'shader' | 'data'>> &
  Pick<Density, 'operations' | 'obstacle'>;

function isCorrelated({ whitening }: Likelihood): boolean {
  return whitening.some((ring) => ring.some((weights) => weights.length > 1));
}

/** For each ring: q, the amplitudes, and for each row the whitened datum and its weights. */
function ringWords(likelihood: Likelihood): number[][] {
  const { model, values, whitening } = likelihood;
  const correlated = isCorrelated(likelihood);
  const data = whiten(whitening, values.flat());
  return model.q.map((q, ring) => [
    q,
    ...model.amplitudes.map((element) => element[ring]),
    ...whitening[ring].flatMap((weights, n) => [
      data[ring * model.rows.length + n],
      ...zeros(correlated ? n + 1 - weights.length : 0),
      ...weights,
    ]),
  ]);
}

function padded(words: readonly number[], length: number): number[] {
  return Array.from({ length }, (_, at) => words[at] ?? 0);
}

/** Zeros fill each band to whole vectors, and the last band with rings that weigh nothing. */
function packBands(rings: readonly number[][], bandRings: number): number[][] {
  const length = 4 * Math.ceil((bandRings * rings[0].length) / 4);
  return times(Math.ceil(rings.length / bandRings), (band) => {
    const words = rings.slice(band * bandRings, (band + 1) * bandRings).flat();
    return padded(words, length).map((word) => (Math.abs(word) > NEGLIGIBLE ? word : 0));
  });
}

/** How the loops over pairs and rings are cut, so as to stay within the allowance of iterations. */
function planLoops({ structure, orders, q }: ForwardModel): {
  turns: number;
  bandRings: number;
  obstacle?: string;
} {
  const [atoms, nodes] = [structure.masses.length, nodeCount(orders)];
  const turns = atoms > MOST_LISTED_ATOMS ? Math.floor(atoms / 2) : 0;
  // As src/gpu/unroll.ts counts them: each loop makes one more pass, to find that it is done.
  const perGeometry = turns > 0 ? turns + 1 : 0;
  const fits = (rings: number): boolean =>
    (Math.ceil(q.length / rings) + 1) * (nodes + 2) * (1 + perGeometry) <= MOST_ITERATIONS;
  // A wider band shares the work of a geometry among more rings, and takes longer to compile.
  let bandRings = atoms <= (nodes > 1 ? MOST_LISTED_ATOMS : 3) ? 2 : 1;
  while (!fits(bandRings) && bandRings < WIDEST_BAND) bandRings++;
  const obstacle =
    atoms > MOST_ATOMS
      ? `The molecule has ${atoms} atoms, and the shaders take at most ${MOST_ATOMS}.`
      : fits(bandRings)
        ? undefined
        : `${nodes} quadrature nodes at ${q.length} values of q are more than a shader can loop over.`;
  return { turns, bandRings, obstacle };
}

/** For each quadrature node: its weight and offsets, in `vectors` vectors. */
function packNodes(orders: readonly number[], vectors: number): number[] {
  // Small terms first, or f32 would round them away.
  return quadratureNodes(orders)
    .sort((a, b) => a.weight - b.weight)
    .flatMap(({ weight, offsets }) => padded([weight, ...offsets], 4 * vectors));
}

function staysPlanar({ positions, motions }: ForwardModel['structure']): boolean {
  return positions.every(([, y]) => Math.abs(y) < 1e-9) && motions.every(({ kind }) => kind !== 'dihedral');
}

/** What shaders/diffraction/likelihood.wgsl needs. */
export function likelihoodShader(likelihood: Likelihood, parameters: number): LikelihoodShader {
  const { model } = likelihood;
  const { structure, orders, rows, q } = model;
  const { positions, motions } = structure;
  const [atoms, nodes, top] = [positions.length, nodeCount(orders), Math.max(2, highestOrder(rows))];
  const { turns, bandRings, obstacle } = planLoops(model);
  const rings = ringWords(likelihood);
  const bands = packBands(rings, bandRings);
  const nodeVectors = Math.ceil((1 + motions.length) / 4);
  const planar = staysPlanar(structure);
  const constants = {
    THETAS: parameters,
    NUCLEI: atoms,
    ELEMENTS: model.amplitudes.length,
    MOTIONS: motions.length,
    PLANAR: planar,
    // Each sweep squares the error, once that is small. One rotation settles a plane.
    FRAME_SWEEPS: planar ? 0 : 4,
    LISTED_NUCLEI: turns > 0 ? 0 : atoms,
    PAIR_TURNS: turns,
    HARMONICS: rows.length,
    TOP: top,
    TOP_K: Math.max(...rows.map(({ k }) => k)),
    NODES: nodes,
    LOOPED_NODES: nodes > 1 ? nodes : 0,
    NODE_VECTORS: nodeVectors,
    BANDS: bands.length,
    BAND_RINGS: bandRings,
    BAND_VECTORS: bands[0].length / 4,
    RING_WORDS: rings[0].length,
    CORRELATED: isCorrelated(likelihood),
    MARGINALISED: likelihood.marginalised,
  };
  return {
    shader: { constants, generated: { molecule: declareModel(model) } },
    data: Float64Array.from(packNodes(orders, nodeVectors).concat(bands.flat())),
    operations: ((nodes * q.length * atoms * (atoms - 1)) / 2) * (100 + 10 * rows.length),
    obstacle,
  };
}
