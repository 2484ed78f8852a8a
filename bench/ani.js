// Gradients per CPU second of a two-state MS-ANI model of fulvene, with MLatom's default sizes and seeded weights.
import seedrandom from 'seedrandom';
import { withEvaluator } from '../dist/src/engines/provider.js';
import { aniSchema, buildAni } from '../dist/src/job/model/ani/keys.js';
import { ANGSTROM } from '../dist/src/numerics/constants.js';
import { writeMolecule, writeSeededModel } from '../test/support/ani.js';
import { peer } from './peers.js';
import { BACKEND_LABELS, race, raceTable } from './race.js';
import { sized } from './settings.js';
import { inScratch, timed } from './timing.js';

const [BATCH, STATE] = [sized(256, 16), 1];

/** In hartree: what f32 may be off by. */
const TOLERANCE = 1e-5;

const steps = (length, first, step) => Array.from({ length }, (_, n) => first + n * step);

const MODEL = {
  nstates: 2,
  widths: { C: [160, 128, 96], H: [160, 128, 96] },
  symmetry: {
    ...{ Rcr: 5.2, EtaR: [16], ShfR: steps(16, 0.9, 0.26875) },
    ...{
      Rca: 3.5,
      EtaA: [8],
      Zeta: [32],
      ShfA: steps(4, 0.9, 0.65),
      ShfZ: steps(8, Math.PI / 16, Math.PI / 8),
    },
  },
};

const ELEMENTS = [...'CCCCCCHHHHHH'];
const mirrored = (...places) =>
  places.flatMap(([x, y]) => [
    [x, y, 0],
    [x, -y, 0],
  ]);
const FULVENE = [
  [0.76, 0, 0],
  [2.11, 0, 0],
  ...mirrored([-0.13, 1.18], [-1.41, 0.74], [0.22, 2.22], [-2.31, 1.36], [2.68, 0.94]),
];

/** The whole of an evaluation is timed, with packing and sums on the host. */
function contender(evaluator, backend, positions) {
  const queries = positions.map((position) => ({
    position: position.map((x) => x * ANGSTROM),
    gradients: [STATE],
    wanted: [],
  }));
  async function once() {
    const { value, seconds } = await timed(() => evaluator.evaluate(queries));
    const mean = value.flatMap(({ energies }) => [...energies]);
    return { work: BATCH, seconds, mean, error: mean.map(() => 0) };
  }
  return { name: BACKEND_LABELS[backend], warmUp: once, once };
}

export default function ani() {
  return inScratch(async (folder) => {
    const { file } = writeSeededModel(folder, 'fulvene', MODEL);
    const provider = buildAni(
      aniSchema.parse({ ani: file, molecule: writeMolecule(folder, ELEMENTS, FULVENE) }),
    );
    const random = seedrandom('bench');
    const positions = Array.from({ length: BATCH }, () =>
      FULVENE.flat().map((x) => x + 0.2 * (random() - 0.5)),
    );
    const torch = peer('TorchANI', { file, elements: ELEMENTS, positions, state: STATE });
    const on = (backend, work) =>
      withEvaluator(provider, { backend, threads: 1 }, BATCH, (evaluator) =>
        work(contender(evaluator, backend, positions)),
      );
    const rows = await on('webgpu', (shaders) =>
      on('cpu', (reference) => race([shaders, reference, torch], { slack: TOLERANCE })),
    );
    return `Fulvene, ${BATCH} geometries at once.\n${raceTable(rows, 'gradients', 'last energy')}`;
  });
}
