// Data files, simulated errors, and the step from patterns to coefficients.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addGeometry } from '#src/models/diffraction/coefficients.js';
import { molecularFrame } from '#src/models/diffraction/geometry.js';
import { harmonic, legendre } from '#src/models/diffraction/harmonics.js';
import { whiten } from '#src/models/diffraction/likelihood.js';
import { momentsAt } from '#src/tasks/diffraction/data/alignment.js';
import { scatteringOf } from '#src/tasks/diffraction/data/amplitudes.js';
import { fitAnisotropy, fitRing } from '#src/tasks/diffraction/data/anisotropy.js';
import { countedRings, ringPattern } from '#src/tasks/diffraction/data/counting.js';
import { randomSequence } from '#src/tasks/diffraction/random.js';
import { observationsOf } from '#src/tasks/diffraction/data/measurement.js';
import { hdf5Bytes } from '#src/formats/hdf5.js';
import { readMoments } from '#src/formats/axis-moments.js';
import { ROOT, scratchFolder } from '../support/cli.js';
import { resolved, scratchFile, simulation } from '../support/diffraction.js';
import { expectClose } from '../support/physics.js';

const ALIGNMENT = join(ROOT, 'examples/long/no2-alignment.csv');

async function read(data, changes = {}) {
  const job = { ...simulation(changes), simulate: undefined, data: { dividedByBackground: true, ...data } };
  const { retrieval, warnings } = await resolved(job);
  return { ...retrieval.data, warnings };
}

function csv(rows) {
  return scratchFile('data.csv', rows.map((row) => `${row.join()}\n`).join(''));
}

test('both layouts of a table, with gaps, in either normalisation and divided or not, give the same data', async () => {
  const { molecule, retrieval } = await resolved(simulation({ rows: [200, 402] }));
  const { q, values } = retrieval.data;
  const { background } = scatteringOf(molecule.atoms, { energy: 3.7e6 }, q);
  const long = q.flatMap((at, n) => [
    [2, 0, 0, at, values[n][0], 0.1],
    [4, 0, 2, at, n === 4 ? 'NaN' : values[n][1], 0.1],
  ]);
  const factors = (n) => [5, 9].map((size) => background[n] * 2 * Math.sqrt((4 * Math.PI) / size));
  const wide = q.map((at, n) => [
    5 * at,
    ...factors(n).flatMap((factor, row) =>
      n === 4 && row === 1 ? ['', ''] : [factor * values[n][row], factor * 0.1],
    ),
  ]);
  const both = [
    await read({ file: csv([['L', 'M', 'K', 'q', 'C', 'sigma'], ...long.reverse()]) }, { rows: [200, 402] }),
    await read({
      file: csv([['q (1/nm)', 'C200', 'sigma200', 'C402', 'sigma402'], ...wide]),
      dividedByBackground: false,
      normalisation: 'paper',
      qScale: 2,
    }),
  ];
  for (const data of both) {
    const { values: masked, whitening } = observationsOf(data);
    expectClose(data.q, q, 1e-12);
    expectClose(masked, values.with(4, [values[4][0], 0]), 1e-10);
    expectClose(
      whitening,
      q.map((_, n) => [10, n === 4 ? 0 : 10]),
      1e-10,
    );
  }
});

test('a group of rows in BIGR’s HDF5 has its covariance, which is used if asked for and warned of if not', async () => {
  const bytes = await hdf5Bytes((root) => {
    const add = (name, shape, data) => root.create_dataset({ name, shape, data: Float64Array.from(data) });
    add('fit_axis', [4], [1, 2, 3, 4]);
    add('fit_LMK_dataLMKindex-0', [2, 3], [2, 0, 0, 2, 0, 2]);
    add('fit_coeffs_dataLMKindex-0', [4, 2], [1, 2, 3, NaN, 5, 6, 7, 8]);
    add('fit_coeffs_cov_dataLMKindex-0', [4, 2, 2], new Array(4).fill([4, 1, 1, 1]).flat());
  });
  const file = scratchFile('c.h5', bytes);
  const chiSquare = (data) => {
    const { values, whitening } = observationsOf(data);
    return whiten(whitening, values.flat())
      .subarray(0, 4)
      .reduce((sum, value) => sum + value * value, 0);
  };
  const [plain, full] = [await read({ file }), await read({ file, correlatedErrors: true })];
  expectClose([chiSquare(plain), chiSquare(full)], [1 / 4 + 4 + 9 / 4, (1 - 4 + 16) / 3 + 9 / 4], 1e-12);
  expect([plain.warnings, full.warnings]).toEqual([
    [expect.stringContaining('correlations of up to 0.50')],
    [],
  ]);
});

test('moments are read from .npy files, and a probe damps them as a Gaussian does', () => {
  const folder = join(scratchFolder(), 'ADMs');
  mkdirSync(folder);
  const times = Array.from({ length: 400 }, (_, n) => (n / 200) ** 1.3);
  for (const [name, values] of [
    ['times', times],
    ['A20', times.map((t) => 0.01 * Math.cos(15 * t))],
  ]) {
    const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (400,), }`.padEnd(117) + '\n';
    const parts = [
      Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'),
      Buffer.from(Float64Array.from(values).buffer),
    ];
    writeFileSync(join(folder, `${name}.npy`), Buffer.concat(parts));
  }
  const { lmk, values } = momentsAt({ moments: readMoments(folder), probeDuration: 0.2 }, [0, 0.7, 1.9]);
  const damping = Math.exp(-((15 * 0.2) ** 2) / (16 * Math.LN2));
  expect(lmk).toEqual([[2, 0, 0]]);
  // The pulse is cut at four standard deviations, which leaves out 6e-5 of it.
  expectClose(
    values[0],
    [0, 0.7, 1.9].map((t) => 0.01 * damping * Math.cos(15 * t)),
    1e-6,
  );
});

test('the pattern is the average of |Σ f exp(i q·r)|² over the orientations', async () => {
  const lmk = [
    [2, 0, 0],
    [2, 0, 2],
    [4, 0, 2],
  ];
  const moments = { lmk, times: [0], values: [[0.004], [-0.002], [0.001]] };
  const { molecule, retrieval } = await resolved(simulation({ rows: [0, ...lmk] }));
  const { model } = retrieval;
  const { positions } = molecularFrame(molecule.positions.with(0, [0.2, 1.3, 0.4]), molecule.masses);
  const flat = new Float64Array(4 * model.q.length);
  addGeometry(model, positions, 1, flat);
  const exact = model.q.map((_, n) => [...flat.subarray(4 * n, 4 * n + 4)]);
  const { angle, intensity } = ringPattern(
    { moments, q: model.q, background: model.q.map(() => 1), exact },
    4,
  )[0][2];
  // The polarisation has the polar angles (β, χ) in the molecule, and q turns about it by φ.
  let sum = 0;
  const [polar, turns] = [400, 20];
  for (let n = 0; n < polar * turns * turns; n++) {
    const beta = (Math.PI * (Math.floor(n / turns ** 2) + 0.5)) / polar;
    const [chi, phi] = [Math.floor(n / turns), n].map((k) => (2 * Math.PI * k) / turns);
    const pole = [Math.sin(beta) * Math.cos(chi), Math.sin(beta) * Math.sin(chi), Math.cos(beta)];
    const south = [Math.cos(beta) * Math.cos(chi), Math.cos(beta) * Math.sin(chi), -Math.sin(beta)];
    const east = [-Math.sin(chi), Math.cos(chi), 0];
    const u = pole.map(
      (p, k) => p * Math.cos(angle) + Math.sin(angle) * (south[k] * Math.cos(phi) + east[k] * Math.sin(phi)),
    );
    const density = lmk.reduce(
      (total, [l, , k], row) => total + (k > 0 ? 2 : 1) * moments.values[row][0] * harmonic({ l, k }, pole),
      1 / (8 * Math.PI ** 2),
    );
    const wave = (part) =>
      positions.reduce(
        (total, r, i) =>
          total +
          model.amplitudes[model.elementOf[i]][4] *
            part(model.q[4] * (r[0] * u[0] + r[1] * u[1] + r[2] * u[2])),
        0,
      );
    sum += density * Math.sin(beta) * (wave(Math.cos) ** 2 + wave(Math.sin) ** 2);
  }
  // The midpoint rule in β errs by about (π/400)²/24 of the value.
  expectClose((sum * 4 * Math.PI ** 3) / (polar * turns * turns), intensity, 1e-5);
});

test('counting errors are the scatter of the coefficients that are fitted to noisy patterns', () => {
  const moments = readMoments(ALIGNMENT);
  const exposure = {
    moments,
    q: [4, 5],
    background: [3, 1],
    exact: [0, 1].map(() => [9, -8, 3, 5, -2, 1, 2]),
  };
  const rings = countedRings(exposure, 50, [4, 4.5]);
  const ratios = rings[0].map(({ values, covariance }) => values[0] / Math.sqrt(covariance[0][0]));
  expectClose(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length, 50, 1e-9);
  const pattern = ringPattern(exposure, 1);
  const factor = rings[1][0].covariance[0][0] / fitRing(pattern[0], 6).covariance[0][0];
  const { whitening } = observationsOf(fitAnisotropy([5], [rings[1]], moments).coefficients);
  const [draws, repeats] = [randomSequence(1, 'noise'), 200];
  const squares = new Float64Array(6);
  for (let n = 0; n < repeats; n++) {
    const noisy = pattern.map((pixels) =>
      pixels.map((pixel) => ({
        ...pixel,
        intensity: pixel.intensity + Math.sqrt(factor * pixel.variance) * draws.normal(),
      })),
    );
    const [values] = fitAnisotropy([5], [noisy.map((pixels) => fitRing(pixels, 6))], moments).coefficients
      .values;
    whiten(
      whitening,
      values.map((value, row) => value - exposure.exact[1][row + 1]),
    ).forEach((z, row) => (squares[row] += (z * z) / repeats));
  }
  expectClose([...squares], new Array(6).fill(1), 4 * Math.sqrt(2 / repeats));
});

test('anisotropy by order or by angle gives back its coefficients, whatever constant lies under it', async () => {
  const moments = readMoments(ALIGNMENT);
  const { q, values } = (await resolved(simulation({ simulate: { q: { points: 3 } } }))).retrieval.data;
  const [byOrder, byAngle] = [
    [['time (fs)', 'q', 'L', 'b', 'sigma']],
    [['time_ps', 'q', 'angle_deg', 'intensity', 'sigma']],
  ];
  q.forEach((at, ring) =>
    moments.times.forEach((time, t) => {
      const b = (order) =>
        moments.lmk.reduce(
          (sum, [l, , k], row) =>
            sum + (l === order) * (k > 0 ? 4 : 2) * moments.values[row][t] * values[ring][row],
          0.3,
        );
      const intensity = (angle) =>
        [0, 2, 4, 6].reduce((sum, l) => sum + b(l) * legendre(l, 0, Math.cos((angle * Math.PI) / 180)), 0);
      for (const l of [0, 2, 4, 6]) byOrder.push([1000 * time, at, l, b(l), 0.001 * (1 + t)]);
      for (const angle of [0, 25, 50, 70, 90]) byAngle.push([time, at, angle, intensity(angle), 0.001]);
    }),
  );
  for (const rows of [byOrder, byAngle])
    expectClose(
      (await read({ patterns: csv(rows) }, { alignment: { file: ALIGNMENT } })).values,
      values,
      1e-8,
    );
});

test('collinear moments are warned of, and refused once nothing tells them apart', () => {
  const times = [0, 1, 2, 3, 4];
  const series = [times.map(() => ({ orders: [2], values: [0], covariance: [[1]] }))];
  const fit = (bend) =>
    fitAnisotropy([1], series, {
      lmk: [
        [2, 0, 0],
        [2, 0, 2],
      ],
      times,
      values: [times, times.map((t) => t + bend * t * t)],
    });
  expect([fit(1).warnings, fit(0.01).warnings]).toEqual([[], [expect.stringContaining('nearly collinear')]]);
  expect(() => fit(0)).toThrow('cannot be told apart');
});

test('background errors are one noise at all q before the division, at the given ratio to the mean signal', async () => {
  const { molecule, retrieval } = await resolved(
    simulation({ simulate: { errors: { name: 'background', signalToNoise: 10 } } }),
  );
  const { q, values, covariance } = retrieval.data;
  const { background } = scatteringOf(molecule.atoms, { energy: 3.7e6 }, q);
  const signal = values.reduce((sum, [leading], n) => sum + Math.abs(leading) * background[n], 0) / q.length;
  expectClose(
    covariance.map((matrix, n) => signal / (Math.sqrt(matrix[3][3]) * background[n])),
    q.map(() => 10),
    1e-9,
  );
});
