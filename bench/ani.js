// Gradients per CPU second of a two-state MS-ANI model of fulvene, with MLatom's default sizes and seeded weights.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { withEvaluator } from '../dist/src/engines/provider.js';
import { aniSchema, buildAni } from '../dist/src/job/model-ani.js';
import { ANGSTROM } from '../dist/src/models/constants.js';
import { formatTable } from '../dist/src/report/summary.js';
import { writeMolecule, writeSeededModel } from '../test/support/ani.js';

const [BATCH, REPEATS, STATE] = [256, 5, 1];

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

/** The whole of an evaluation, packing and sums on the host included. The first, which compiles, is left out. */
function timeOurs(provider, backend, positions) {
  const queries = positions.map((position) => ({
    position: position.map((x) => x * ANGSTROM),
    gradients: [STATE],
    wanted: [],
  }));
  return withEvaluator(provider, { backend, threads: 1 }, BATCH * REPEATS, async (evaluator) => {
    const energies = (await evaluator.evaluate(queries)).map((answer) => answer.energies);
    const seconds = [];
    while (seconds.length < REPEATS) {
      const before = process.cpuUsage();
      await evaluator.evaluate(queries);
      const { user, system } = process.cpuUsage(before);
      seconds.push((user + system) / 1e6);
    }
    return { name: evaluator.info.adapter, seconds, energies };
  });
}

/** Nothing, unless Debian's Python can import TorchANI. */
function timeTorch(file, positions) {
  const python = (args, input) =>
    spawnSync('/usr/bin/python3', args, {
      input,
      encoding: 'utf8',
      env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
    });
  if (python(['-c', 'import torchani']).status !== 0) return [];
  const task = { file, elements: ELEMENTS, positions, state: STATE, repeats: REPEATS };
  const { status, stdout, stderr } = python(
    [join(import.meta.dirname, 'ani-torch.py')],
    JSON.stringify(task),
  );
  if (status !== 0) throw new Error(`TorchANI failed: ${stderr}`);
  return [{ name: 'TorchANI, f32', ...JSON.parse(stdout) }];
}

export default async function ani() {
  const folder = mkdtempSync(join(tmpdir(), 'hopswarm-bench-'));
  try {
    const { file } = writeSeededModel(folder, 'fulvene', MODEL);
    const provider = buildAni(
      aniSchema.parse({ ani: file, molecule: writeMolecule(folder, ELEMENTS, FULVENE) }),
    );
    const random = seedrandom('bench');
    const positions = Array.from({ length: BATCH }, () =>
      FULVENE.flat().map((x) => x + 0.2 * (random() - 0.5)),
    );
    const runs = [
      await timeOurs(provider, 'cpu', positions),
      await timeOurs(provider, 'webgpu', positions),
      ...timeTorch(file, positions),
    ];
    const rateOf = ({ seconds }) => BATCH / seconds.toSorted((a, b) => a - b)[REPEATS >> 1];
    const exact = runs[0].energies.flat();
    const rows = runs.map((run) => {
      const error = Math.max(...run.energies.flat().map((energy, n) => Math.abs(energy - exact[n])));
      if (!(error < TOLERANCE)) throw new Error(`${run.name} is off by ${error} hartree`);
      return [
        run.name,
        rateOf(run).toFixed(0),
        (rateOf(run) / rateOf(runs[0])).toFixed(1),
        error > 0 ? error.toExponential(0) : '',
      ];
    });
    const table = formatTable([['ANI', 'gradients / CPU s', 'times the reference', 'error in E'], ...rows]);
    return runs.length > 2 ? table : `${table}\nTorchANI is left out: /usr/bin/python3 cannot import it.`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
