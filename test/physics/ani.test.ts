import { describe, expect, test, vi } from 'vitest';
import { withEvaluator } from '#src/engines/provider.js';
import { sharedDevice } from '#src/gpu/device.js';
import { run } from '#src/index.js';
import { aniSchema, buildAni } from '#src/job/model/ani/keys.js';
import { ANGSTROM } from '#src/numerics/constants.js';
import { ELEMENTS, GEOMETRIES, MODELS } from '../support/ani-cases.js';
import { writeMolecule, writeSeededModel } from '../support/ani.js';
import { scratchFolder } from '../support/cli.js';
import { chosenAdapter } from '../support/gpu.js';
import { BACKENDS, expectClose, referenceCases } from '../support/physics.js';

const TORCHANI = Object.fromEntries(referenceCases('torchani').map((entry) => [entry.model, entry]));

/**
 * In hartree, and hartree per Å. The table has 12 decimals. WGSL allows a logarithm an error of 5e-7, which the power
 * 14.1 turns into 5e-6 of an angular term; atomic energies and their gradients are below 1 here.
 */
const TOLERANCE = { cpu: 2e-12, webgpu: 5e-6 };

const queryAt = (geometry, gradients) => ({
  position: geometry.flat().map((x) => x * ANGSTROM),
  gradients,
  wanted: [],
});

const perAngstrom = (gradient) => gradient.map((g) => g * ANGSTROM);

/** `compose` is given a function that writes a seeded model, and returns the key `ani`. */
function providerOf(compose, elements = ELEMENTS, geometry = GEOMETRIES[0]) {
  const folder = scratchFolder();
  const ani = compose((name, keys = MODELS[name]) => writeSeededModel(folder, name, keys).file);
  return buildAni(aniSchema.parse({ ani, molecule: writeMolecule(folder, elements, geometry) }));
}

function evaluate(provider, backend, queries, threads = 1) {
  return withEvaluator(provider, { backend, threads }, queries.length, (evaluator) => {
    expect(evaluator.info.kind).toBe(backend);
    return evaluator.evaluate(queries);
  });
}

describe.each(BACKENDS)('%s', (backend) => {
  const tolerance = TOLERANCE[backend];

  test.each(Object.keys(MODELS))(
    'a network with %s gives the energies and gradients of TorchANI',
    async (name) => {
      const { energies, gradients } = TORCHANI[name];
      const queries = GEOMETRIES.map((geometry) => queryAt(geometry, [...energies[0].keys()]));
      const answers = await evaluate(
        providerOf((write) => write(name)),
        backend,
        queries,
      );
      expectClose(
        answers.map((answer) => answer.energies),
        energies,
        tolerance,
        'energy',
      );
      expectClose(
        answers.map((answer) => answer.gradients.map(perAngstrom)),
        gradients,
        tolerance,
        'gradient',
      );
    },
  );

  test('a list has the states of its entries in turn, and a mean weighs its files alike', async () => {
    const provider = providerOf((write) => {
      const [gelu, silu] = [write('gelu'), write('silu')];
      const twice = { file: silu, weights: [0, 1].map(() => silu.replace(/json$/, 'npz')) };
      return [{ mean: [gelu, twice] }, write('celu'), silu];
    });
    const [answer] = await evaluate(provider, backend, [queryAt(GEOMETRIES[0], [2, 0])]);
    const { gelu, silu, celu } = TORCHANI;
    const mean = (a, b) => a.map((value, k) => (value + b[k]) / 2);
    expect([provider.states, answer.gradients.map(Boolean)]).toEqual([5, [true, false, true, false, false]]);
    expectClose(
      answer.energies,
      [mean(gelu.energies[0], silu.energies[0]), celu.energies[0], silu.energies[0]],
      tolerance,
    );
    expectClose(
      perAngstrom(answer.gradients[0]),
      mean(gelu.gradients[0][0], silu.gradients[0][0]),
      tolerance,
    );
    expectClose(perAngstrom(answer.gradients[2]), celu.gradients[0][1], tolerance);
  });

  test('an answer does not depend on the rest of the batch, and a bad geometry fails alone', async () => {
    const provider = providerOf((write) => write('celu'));
    const distinct = [
      ...GEOMETRIES.map((geometry, state) => queryAt(geometry, [state])),
      queryAt(GEOMETRIES[0], []),
      queryAt(GEOMETRIES[0].with(4, GEOMETRIES[0][1]), [0]),
      queryAt(GEOMETRIES[0].with(2, [NaN, 0, 0]), [0]),
    ];
    // More rows than a texture has, or several threads.
    const [copies, threads] = backend === 'webgpu' ? [60, 1] : [3, 2];
    const answers = await evaluate(provider, backend, Array(copies).fill(distinct).flat(), threads);
    const alone = [];
    for (const query of distinct) alone.push(...(await evaluate(provider, backend, [query])));
    expect(answers).toEqual(Array(copies).fill(alone).flat());
    expect(alone.map(({ failure }) => failure)).toEqual([
      ...Array(4).fill(undefined),
      'atoms 1 and 4 are in the same place',
      expect.stringContaining('not finite'),
    ]);
  });

  test('a job conserves energy on the networks, with an error that falls as the step squared', async () => {
    const folder = scratchFolder();
    const model = {
      ani: writeSeededModel(folder, 'gelu', MODELS.gelu).file,
      molecule: writeMolecule(folder, ELEMENTS, GEOMETRIES[0]),
    };
    const drifts = [];
    for (const timestep of [20, 10]) {
      const initial = { momentum: GEOMETRIES[0].flat().map((_, k) => 8 * Math.sin(k)) };
      const job = {
        model,
        method: 'classical',
        initial,
        timestep,
        until: { time: 160 },
        every: 20,
        trajectories: 1,
      };
      const result = await run({ ...job, observe: ['totalEnergy'], seed: 1 }, { backend });
      const { mean } = result.points[0].observables.totalEnergy;
      expect(result.backend.kind).toBe(backend);
      drifts.push(Math.max(...mean.map((energy) => Math.abs(energy - mean[0]))));
    }
    expectClose(drifts[0] / drifts[1], 4, 0.4);
  });

  test('a lone atom has no gradient, and two that are far apart have twice its energy', async () => {
    const [one, two] = await Promise.all(
      [
        [[0, 0, 0]],
        [
          [0, 0, 0],
          [0, 4.2, 0],
        ],
      ].map(async (geometry) => {
        const provider = providerOf(
          (write) => write('celu'),
          geometry.map(() => 'C'),
          geometry,
        );
        return (await evaluate(provider, backend, [queryAt(geometry, [1])]))[0];
      }),
    );
    expectClose(
      two.energies,
      one.energies.map((energy) => 2 * energy),
      1e-13,
    );
    expectClose([one.gradients[1], two.gradients[1]], Array(9).fill(0), 0);
  });
});

test('webgpu: a pass that does not finish is an error', async () => {
  const { queue } = (await sharedDevice(await chosenAdapter())).gpu;
  const submit = vi.spyOn(queue, 'submit').mockImplementation(() => undefined);
  const answers = evaluate(
    providerOf((write) => write('celu')),
    'webgpu',
    [queryAt(GEOMETRIES[0], [0])],
  );
  await expect(answers.finally(() => submit.mockRestore())).rejects.toThrow(/finished only 0 of/);
});

test('webgpu: loops that llvmpipe cuts short are an error', async ({ skip }) => {
  if ((await chosenAdapter()).kind !== 'llvmpipe') skip();
  // 400 atoms within one cutoff have 80,000 angles each.
  const crowd = Array.from({ length: 400 }, (_, n) => [n % 8, (n >> 3) % 8, n >> 6].map((x) => 0.2 * x));
  const provider = providerOf(
    (write) => write('celu'),
    crowd.map(() => 'H'),
    crowd,
  );
  await expect(evaluate(provider, 'webgpu', [queryAt(crowd, [])])).rejects.toThrow(/finished only/);
});

test('webgpu refuses a layer that is too wide, and auto says that it takes the reference', async () => {
  const provider = providerOf((write) => write('wide', { widths: { H: [1, 4100] } }), ['H'], [[0, 0, 0]]);
  await expect(provider.open({ backend: 'webgpu' }, 1)).rejects.toThrow(/too wide/);
  const opened = await withEvaluator(
    provider,
    { backend: 'auto', threads: 1 },
    1e9,
    async (evaluator) => evaluator,
  );
  expect([opened.info.kind, opened.warning]).toEqual(['cpu', expect.stringContaining('too wide')]);
});
