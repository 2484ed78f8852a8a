import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readMatrix } from '#src/formats/matrix.js';
import { parseNpy, parseNpz } from '#src/formats/npz.js';
import { decoherenceRates, decoherenceTimes, energyGaps, InputError, readEnergies, run } from '#src/index.js';
import { presenterOf } from '#src/job/tasks.js';
import { scratchFolder } from '../support/cli.js';
import { diagonal, ladder, npy, rotation, sparseNpz, square, writeSeries } from '../support/nbra.js';
import { expectClose } from '../support/physics.js';

const HOPPING = {
  task: 'nbra',
  method: 'fssh',
  timestep: 10,
  temperature: '300 K',
  initial: { state: 2 },
  trajectories: 8,
  seed: 1,
};
const hop = (hamiltonians, more = {}) => run({ ...HOPPING, hamiltonians, ...more }, { backend: 'cpu' });

describe('NumPy files', () => {
  test('types, byte orders and Fortran order', () => {
    const read = (...file) => [...parseNpy(npy(...file)).values];
    expect(read('<i8', [2], BigInt64Array.of(-3n, 2n ** 40n))).toEqual([-3, 2 ** 40]);
    expect(read('>f4', [1], Buffer.from([0x3f, 0xc0, 0, 0]))).toEqual([1.5]);
    expect(read('<f2', [3], Uint16Array.of(0xc100, 1, 0x7c00))).toEqual([-2.5, 2 ** -24, Infinity]);
    expect(read('|u1', [2, 3], Uint8Array.of(0, 3, 1, 4, 2, 5), true)).toEqual([0, 1, 2, 3, 4, 5]);
    expect([...parseNpy(npy('<c16', [1], Float64Array.of(1, 2))).imaginary]).toEqual([2]);
    expect(parseNpy(npy('<U2', [2], Uint32Array.of(233, 0, 97, 98))).strings).toEqual(['é', 'ab']);
  });

  test('pickles are refused, and a file that is cut anywhere is called truncated', () => {
    expect(() => parseNpy(npy('|O', [1], Buffer.from('x')))).toThrow('pickled');
    const array = npy('<f8', [3], Float64Array.of(1, 2, 3));
    for (const [bytes, parse] of [
      [array, parseNpy],
      [zipSync({ 'a.npy': array }), parseNpz],
    ])
      for (let length = 0; length < bytes.length; length++)
        expect(() => parse(bytes.subarray(0, length))).toThrow('truncated');
  });

  test('a text matrix that is cut inside its last number is refused', () => {
    const path = join(scratchFolder(), 'Hvib_0_re');
    writeFileSync(path, '1.250e-02 0.000e+00\n0.000e+00 3.750');
    expect(() => readMatrix(path)).toThrow(/line 2: .*cut short/);
  });

  test('a matrix comes back from every format, and a damaged archive gives at worst an input error', () => {
    const folder = scratchFolder();
    const entry = fc.oneof(fc.constant(0), fc.double({ min: 1e-30, max: 1e30, noNaN: true }));
    const matrices = fc
      .integer({ min: 1, max: 4 })
      .chain((n) =>
        fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }),
      );
    const read = (name, content) => {
      writeFileSync(join(folder, name), content);
      return [...readMatrix(join(folder, name)).values];
    };
    const holds = (matrix, format, at, byte) => {
      const [flat, archive] = [matrix.flat(), sparseNpz(matrix, format)];
      expect(read('a.npz', archive)).toEqual(flat);
      expect(read('a.npy', npy('<f8', [matrix.length, matrix.length], Float64Array.from(flat)))).toEqual(
        flat,
      );
      expect(read('a', matrix.map((row) => row.join(' ')).join('\n'))).toEqual(flat);
      expect(
        read('a', `\ufeff# H\r\n${matrix.map((row) => row.join('\t').replaceAll('e', 'D')).join('\r\n')}`),
      ).toEqual(flat);
      try {
        read('a.npz', archive.with(at % archive.length, byte));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    };
    fc.assert(fc.property(matrices, fc.constantFrom('csc', 'csr', 'coo'), fc.nat(), fc.nat(255), holds), {
      seed: 1,
      numRuns: 40,
    });
  });
});

describe('a series', () => {
  test('has any prefix and first number, in numerical order, and an active space', () => {
    const step = (n) => ({ re: diagonal([0, n, 2 * n]) });
    const set = writeSeries(scratchFolder(), 4, step, { first: 8, prefix: '0_Ham_' });
    expect(readEnergies({ ...set, first: 9 }, [2, 1])).toEqual([
      [2, 1],
      [4, 2],
      [6, 3],
    ]);
    writeSeries(set.directory, 2, step, { sparse: true });
    expect(() => readEnergies(set)).toThrow('Give a prefix: 0_Ham_, Hvib_');
    expect(() => readEnergies({ ...set, prefix: 'hvib' })).toThrow('Did you mean "Hvib_"');
    expect(readEnergies({ ...set, prefix: 'Hvib_' })).toEqual([
      [0, 0, 0],
      [0, 1, 2],
    ]);
  });

  test.each([
    ['Hvib_2_re', undefined, 'step 2 is missing'],
    ['Hvib_3_re', undefined, 'step 3 is missing'],
    ['Hvib_0_im', undefined, 'step 0 is missing'],
    ['Hvib_1_re', '1 0\n0 1', 'is 2 × 2, but'],
    ['Hvib_1_re', '1 0 0\n0 1 0', 'not square'],
    ['Hvib_1_re', '1 0 0\n0 nan 0\n0 0 1', 'line 2'],
    ['Hvib_1_re', '1 0 0\n0 1 0.01\n0 0 1', 'not Hermitian'],
    ['Hvib_1_im', '0 1 0\n1 0 0\n0 0 0', 'not Hermitian'],
    ['Hvib_1_im', '1 0 0\n0 0 0\n0 0 0', 'not Hermitian'],
  ])('names the faulty file %s: %j', async (name, text, cause) => {
    const set = writeSeries(scratchFolder(), 4, ladder(3));
    const path = join(set.directory, name);
    if (text) writeFileSync(path, text);
    else rmSync(path);
    const error = await hop(set).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(path);
    expect(error.message).toContain(cause);
  });

  test('has its sign and its timestep checked against its overlaps', async () => {
    const series = (sign, sparse) =>
      writeSeries(
        scratchFolder(),
        4,
        (n) => {
          const overlap = rotation(3, n % 2, 2, 0.3);
          const im = sign && square(3, (i, j) => (sign * (overlap[i][j] - overlap[j][i])) / 20);
          return { re: diagonal([0, 0.01, 0.02]), im, overlap };
        },
        { sparse },
      );
    const more = { trajectories: 100, observe: ['adiabaticPopulation'] };
    const [text, sparse, odd, without] = [
      await hop(series(-1, false), more),
      await hop(series(1, true), more),
      await hop(series(1, false), more),
      await hop(series(), more),
    ];
    expect([text.warnings, sparse.warnings, without.warnings]).toEqual([[], [], []]);
    expect(odd.warnings).toEqual([expect.stringContaining('imaginarySign: -1')]);
    expect(text.points[0].observables.adiabaticPopulation.mean[4][2]).toBeLessThan(0.8);
    for (const other of [sparse, odd, without]) expect(other.points).toEqual(text.points);
    await expect(hop({ ...series(1, true), imaginarySign: 1 })).rejects.toThrow('which needs -1');
    expect((await hop(series(1, true), { ...more, timestep: 5 })).warnings[0]).toContain('timestep of 10.00');
  });

  test('is warned of when it wraps or leaks, and refused when its overlap is singular', async () => {
    const set = writeSeries(scratchFolder(), 4, ladder(3));
    const warnings = async (hamiltonians, more) =>
      (await hop(hamiltonians, { observe: ['activeEnergy'], ...more })).warnings;
    expect(await warnings(set, { until: { steps: 4 } })).toEqual([]);
    expect(await warnings(set, { until: { steps: 5 } })).toEqual([expect.stringContaining('wraps round')]);
    const leaking = (kept) =>
      writeSeries(scratchFolder(), 1, () => ({ re: diagonal([0, 1, 2]), overlap: diagonal([1, kept, 1]) }));
    expect(await warnings(leaking(0.3))).toEqual([expect.stringMatching(/down to 0.30 in .*St_0_re/)]);
    await expect(warnings(leaking(0))).rejects.toThrow('St_0_re is singular');
  });

  test.each([
    [{ method: undefined }, 'temperature belongs to hopping'],
    [{ temperature: undefined }, 'temperature: missing'],
    [{ timestep: undefined }, 'timestep: missing'],
    [{ initial: { state: 3 } }, 'no state 3'],
    [{ initial: { state: 1, starts: [4] } }, 'past the end'],
    [{ activeSpace: [0, 1, 5] }, 'activeSpace has state 5'],
    [{ windows: { starts: [2], steps: 3 } }, 'run off the end'],
    [{ relaxation: { to: [2] } }, 'must not be in to'],
    [{ method: { name: 'dish', decoherenceTimes: [[1]] } }, '3 × 3'],
  ])('refuses the job with %j', (more, cause) =>
    expect(hop(writeSeries(scratchFolder(), 4, ladder(3)), more)).rejects.toThrow(cause),
  );
});

describe('gaps', () => {
  // Over whole periods the gap 0–1 has the variance a² / 2, and the gap 1–2 none.
  const wobbling = (mean, a) =>
    Array.from({ length: 16 }, (_, n) => [-mean - a * Math.sin((Math.PI * n) / 4), 0.1, 0.3]);

  test('give τ = √(12/5) / σ, with each window about its own mean', () => {
    const times = decoherenceTimes([wobbling(1, 0.01), wobbling(2, 0.03)], { starts: [0, 3], steps: 8 });
    const expected = Math.sqrt(12 / 5 / ((0.01 ** 2 + 0.03 ** 2) / 4));
    expectClose(times[1][0] / expected, 1, 1e-12);
    expect([times[0][0], times[1][2]]).toEqual([1e10, Infinity]);
    expect(decoherenceRates(times)[1]).toEqual([1 / times[0][1], 0, 0]);
  });

  test('are absolute, and averaged over every start in every data set', () => {
    const sets = [
      [
        [0, 1],
        [0, -2],
        [0, 3],
      ],
      [
        [0, 5],
        [0, 6],
        [0, 7],
      ],
    ];
    expect(energyGaps(sets, { starts: [0, 1] }).map((gaps) => gaps[1][0])).toEqual([3.5, 4.5]);
    for (const bad of [[], [[0, NaN]], [[0, 1], [0]], 'x']) expect(() => energyGaps(bad)).toThrow(InputError);
  });

  test('come from real parts alone in a job, and its stored result draws heat maps', async () => {
    const energies = wobbling(1, 0.01);
    const hamiltonians = writeSeries(scratchFolder(), 16, (n) => ({ re: diagonal(energies[n]) }));
    const result = await run({ task: 'nbra', hamiltonians });
    expect(result.points[0].observables.decoherenceTimes.mean).toEqual(decoherenceTimes(energies));
    const stored = JSON.parse(JSON.stringify(result));
    expect((await run(stored.job)).points).toEqual(result.points);
    const page = await (await presenterOf(stored)).page(stored);
    expect(page.match(/<rect/g)).toHaveLength(18);
    expect(page).toContain('∞');
    await expect(hop(hamiltonians)).rejects.toThrow('hopping needs couplings');
  });
});
