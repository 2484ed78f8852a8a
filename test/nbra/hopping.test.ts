import { describe, expect, test } from 'vitest';
import { run } from '#src/index.js';
import { presenterOf } from '#src/job/tasks.js';
import { scratchFolder } from '../support/cli.js';
import { diagonal, ladder, rotation, square, writeSeries } from '../support/nbra.js';
import { BACKENDS, expectClose, expectShares, rounding, runPoint } from '../support/physics.js';

const KT = 0.001;
const JOB = { task: 'nbra', timestep: 1, temperature: `${KT} hartree`, initial: { state: 0 }, seed: 1 };

/** The overlaps act in the first steps, and nothing couples the states after that. */
function kicked(energies, overlaps, steps) {
  const still = diagonal(energies.map(() => 1));
  return writeSeries(scratchFolder(), steps, (n) => ({
    re: diagonal(energies),
    overlap: overlaps[n] ?? still,
  }));
}

/** Under it, an overlap moves exactly the population that `rotation` says. */
const split = (name, more) => ({ name, integrator: 'split', ...more });
const angleOf = (share) => Math.asin(Math.sqrt(share));

/** The diabats ±αt, coupled by V, in their adiabatic basis. `sign(n, i)` is that of state i at step n. */
function crossing(sign = () => 1) {
  const [steps, slope, coupling] = [300, 1e-3, 0.01];
  const detuning = (n) => slope * 4 * (n - steps / 2);
  const mixing = (n) => Math.atan2(coupling, detuning(n)) / 2;
  const hamiltonians = writeSeries(scratchFolder(), steps, (n) => {
    const turn = rotation(2, 0, 1, mixing(n + 1) - mixing(n));
    const half = Math.hypot(detuning(n + 1), coupling);
    return {
      re: diagonal([-half, half]),
      overlap: square(2, (i, j) => turn[i][j] * sign(n, i) * sign(n + 1, j)),
    };
  });
  return {
    job: { ...JOB, hamiltonians, timestep: 4 },
    diabatic: Math.exp((-Math.PI * coupling ** 2) / slope),
  };
}

describe('the amplitudes', () => {
  test.each([1, 900])(
    "follow Rabi's formula under a complex coupling, with a timestep of %d",
    async (timestep) => {
      const hamiltonians = writeSeries(scratchFolder(), 5, () => ({
        re: [
          [-75, 0.03],
          [0.03, -74.76],
        ],
        im: [
          [0, 0.04],
          [-0.04, 0],
        ],
      }));
      const point = await runPoint('cpu', {
        ...JOB,
        hamiltonians,
        timestep,
        method: 'fssh',
        trajectories: 1,
      });
      const upper = point.time.map((time) => ((0.05 / 0.13) * Math.sin(0.13 * time)) ** 2);
      expectClose(
        point.amplitudePopulation.mean.map((frame) => frame[1]),
        upper,
        1e-10,
      );
      expectClose(
        point.amplitudeEnergy.mean,
        upper.map((share) => -75 + 0.24 * share),
        1e-10,
      );
    },
  );

  test.each(['exp', 'split'])('pass a crossing as Landau and Zener say, by %s', async (integrator) => {
    const { job, diabatic } = crossing();
    const point = await runPoint('cpu', { ...job, method: { name: 'fssh', integrator }, trajectories: 1 });
    // The sweep is finite, and a step turns the mixing angle by up to 0.5.
    expectClose(point.amplitudePopulation.mean.at(-1)[1], diabatic, 1e-3);
  });

  test('are the same from couplings as from the overlaps of three states', async () => {
    const d = [
      [0, 1, 2],
      [-1, 0, 1.5],
      [-2, -1.5, 0],
    ].map((row) => row.map((value) => value / 1000));
    const hamiltonians = writeSeries(scratchFolder(), 1, () => ({
      re: diagonal([0, 0.002, 0.005]),
      im: square(3, (i, j) => -d[i][j]),
      overlap: square(3, (i, j) => (i === j ? 1 : d[i][j])),
    }));
    const job = { ...JOB, method: 'fssh', until: { steps: 1000 }, every: 1000, trajectories: 1 };
    const final = async (more) =>
      (await runPoint('cpu', { ...job, hamiltonians: { ...hamiltonians, ...more } })).amplitudePopulation
        .mean[1];
    const exact = await final({ overlaps: false });
    // Second order in the angle of a step, 0.003.
    expectClose(await final({}), exact, 2e-5);
    expect(Math.abs((await final({ overlaps: false, imaginarySign: -1 }))[1] - exact[1])).toBeGreaterThan(
      0.05,
    );
  });

  test.each([
    ['end', [0, 0, 1, 2]],
    ['start', [0, 1, 2, 0]],
    ['middle', [0, 0, 1, 2]],
  ])('take the energies at the %s of an overlap', async (energiesAt, files) => {
    const gaps = [0.3, 0.7, 1.9];
    const hamiltonians = writeSeries(scratchFolder(), 3, (n) => ({
      re: diagonal([0, gaps[n]]),
      overlap: rotation(2, 0, 1, n === 1 ? 0 : Math.PI / 4),
    }));
    const point = await runPoint('cpu', {
      ...JOB,
      hamiltonians,
      method: split('fssh', { energiesAt }),
      until: { steps: 3 },
      trajectories: 1,
    });
    // Ramsey's fringes: the phase gathers from the middle of the first step to that of the last.
    const phase = { end: 0.3 + 0.7, start: 0.7 + 1.9, middle: 0.15 + 0.7 + 0.95 }[energiesAt];
    expectClose(point.amplitudePopulation.mean[3][1], Math.cos(phase / 2) ** 2, 1e-12);
    expect(point.stateEnergies.mean.map((frame) => frame[1])).toEqual(files.map((file) => gaps[file]));
  });
});

describe.each(BACKENDS)('%s', (backend) => {
  const trajectories = 4000;

  // The Maxwell tail at 1 is the upper tail of χ² with three degrees of freedom at 2.
  test.each([
    [undefined, Math.exp(-1)],
    ['always', 1],
    ['maxwell', 0.572407],
    ['fermi', 1 / (1 + Math.E)],
  ])('upward and downward rates have the ratio of the rule %s', async (acceptance, ratio) => {
    const job = {
      ...JOB,
      hamiltonians: kicked([0, KT], [rotation(2, 0, 1, 0.6)], 1),
      method: split('fssh', { acceptance }),
      trajectories,
    };
    const down = 2 * Math.sin(0.6) * Math.tan(0.6) * Math.cos(KT / 2);
    for (const [state, upper] of [
      [0, down * ratio],
      [1, 1 - down],
    ]) {
      const point = await runPoint(backend, { ...job, initial: { state } });
      expectShares(point.adiabaticPopulation.mean[1], [1 - upper, upper], trajectories);
    }
  });

  test('the active state keeps its character at a trivial crossing of three states', async () => {
    const hamiltonians = kicked(
      [0, 0.1, 0.2],
      [
        [
          [0, 0, -1],
          [1, 0, 0],
          [0, 1, 0],
        ],
      ],
      2,
    );
    for (const method of ['fssh', 'id-a', { name: 'dish', decoherenceTimes: 1 }]) {
      const point = await runPoint(backend, { ...JOB, hamiltonians, method, trajectories: 2 });
      expectClose(
        [point.adiabaticPopulation.mean[2], point.amplitudePopulation.mean[2]],
        [0, 0, 1, 0, 0, 1],
        rounding(backend),
      );
    }
  });

  test("hops from the flux follow the amplitudes, whatever the states' signs", async () => {
    const { job } = crossing((n, i) => (Math.sin(n * n + 2 * i) > 0 ? 1 : -1));
    const more = { every: 160, trajectories: 1000, observe: ['adiabaticPopulation', 'amplitudePopulation'] };
    const point = await runPoint(backend, {
      ...job,
      ...more,
      method: { name: 'fssh', acceptance: 'always', probability: 'flux' },
    });
    point.adiabaticPopulation.mean.forEach((shares, frame) =>
      expectShares(shares, point.amplitudePopulation.mean[frame], 1000),
    );
    expect([point.time.slice(-2), point.warnings]).toEqual([[1120, 1200], []]);
    expect(
      (await runPoint(backend, { ...job, ...more, method: 'fssh', trajectories: 1 })).warnings[0],
    ).toContain('change sign');
  });

  test.each(['id-a', 'id-s'])('%s collapses the amplitudes at its hops', async (name) => {
    const hamiltonians = kicked([0, KT], [rotation(2, 0, 1, 0.5)], 1);
    const point = await runPoint(backend, { ...JOB, hamiltonians, method: split(name), trajectories });
    const proposed = 2 * Math.sin(0.5) * Math.tan(0.5);
    const accepted = proposed / Math.E;
    const upper = accepted + (1 - (name === 'id-a' ? proposed : accepted)) * Math.sin(0.5) ** 2;
    expectShares(point.adiabaticPopulation.mean[1], [1 - accepted, accepted], trajectories);
    expectClose(point.amplitudePopulation.mean[1][1], upper, 4 * point.amplitudePopulation.error[1][1]);
  });

  test('mSDM damps an inactive amplitude at its rate', async () => {
    const hamiltonians = kicked([0, 1], [rotation(2, 0, 1, angleOf(0.3))], 6);
    const point = await runPoint(backend, {
      ...JOB,
      hamiltonians,
      method: split('msdm', { decoherenceTimes: 5 }),
      trajectories: 2,
    });
    const upper = point.time.map((time) => (time === 0 ? 0 : 0.3 * Math.exp((-2 * time) / 5)));
    expectClose(
      point.amplitudePopulation.mean,
      upper.map((share) => [1 - share, share]),
      rounding(backend),
    );
  });

  test('DISH gives the case solved by hand in docs/nbra.md', async () => {
    const hamiltonians = kicked([0, 0.5, KT], [rotation(3, 0, 2, angleOf(0.3))], 35);
    const decoherenceTimes = square(3, (i, j) => (i + j === 2 ? 10 : null));
    const point = await runPoint(backend, {
      ...JOB,
      hamiltonians,
      method: split('dish', { decoherenceTimes }),
      trajectories,
    });
    const [hops, waits] = [0.3 / Math.E, 0.3 * (1 - 1 / Math.E)];
    // State 2 is due at steps 15 and 30, since 10 / 0.7 = 14.3. State 0 is due at step 34, since 10 / 0.3 = 33.3.
    const upper = point.adiabaticPopulation.mean.map((shares) => shares[2]);
    expect([...upper.keys()].filter((step) => step > 0 && upper[step] !== upper[step - 1])).toEqual([
      15, 30, 34,
    ]);
    const expected = [hops, hops * (1 + waits), hops * (1 + waits + waits ** 2)];
    expectShares([upper[15], upper[30], upper[34]], expected, trajectories);
    expectShares([point.amplitudePopulation.mean[15][2]], [hops + 0.3 * waits], trajectories);
  });

  test('a clock of DISH moves with its state when the states are renumbered', async () => {
    const overlaps = [rotation(3, 0, 2, angleOf(0.3))];
    overlaps[20] = square(3, (i, j) => Number(j === (i + 1) % 3));
    const point = await runPoint(backend, {
      ...JOB,
      hamiltonians: kicked([0, KT, KT], overlaps, 35),
      method: split('dish', { decoherenceTimes: 10 }),
      observe: ['amplitudePopulation'],
      trajectories: 50,
    });
    // The empty state is due at steps 10, 20 and 30, to no effect. That of 30% is due at step 15, and from step 30.
    const last = point.amplitudePopulation.mean.map((shares) => shares[0]);
    expectClose(last.slice(21, 30), Array(9).fill(point.amplitudePopulation.mean[20][2]), rounding(backend));
    expect(Math.abs(last[33] - last[21])).toBeGreaterThan(1e-3);
  });

  test.each([
    ['any', 0],
    ['accepted', 0.7],
  ])('in DISH with the successor %s, a nearly empty low state gets %d', async (successor, low) => {
    // In two halves, a whole turn of phase apart, since one such overlap would exchange the states.
    const half = rotation(3, 1, 2, angleOf(0.7) / 2);
    const hamiltonians = kicked([0, 2 * Math.PI, 4 * Math.PI], [half, half, rotation(3, 1, 0, 1e-6)], 15);
    const method = split('dish', {
      successor,
      decoherenceTimes: square(3, (i, j) => (i + j === 3 ? 10 : null)),
    });
    const point = await runPoint(backend, {
      ...JOB,
      hamiltonians,
      method,
      initial: { state: 1 },
      trajectories: 500,
    });
    expectShares(point.adiabaticPopulation.mean[15], [low, 1 - low, 0], 500);
  });

  test.each(['fssh', 'id-a'])(
    '%s averages over data sets and starts, with the error of the hops alone',
    async (name) => {
      // The chance of the first hop is 0 in two windows, and 1 and one half in the others.
      const half = Math.acos((Math.sqrt(65) - 1) / 8);
      const hamiltonians = [
        kicked([5, 6], [rotation(2, 0, 1, 0.75)], 2),
        kicked([7, 9], [undefined, rotation(2, 0, 1, half)], 2),
      ];
      const job = {
        ...JOB,
        hamiltonians,
        timestep: 1e-4,
        method: split(name),
        initial: { state: 1, starts: [0, 1] },
      };
      const point = await runPoint(backend, { ...job, trajectories: 1000 });
      const error = 0.5 / Math.sqrt(1000) / 4;
      expect(point.trajectories.finished).toBe(4000);
      expectClose(point.adiabaticPopulation.mean[1], [0.375, 0.625], 4 * error);
      expectClose(point.activeEnergy.mean, [7.5, 7], 8 * error);
      // Four standard errors of the share move its error by 0.8%.
      expectClose(
        [point.adiabaticPopulation.error[1][0], point.activeEnergy.error[1] / 2],
        [error, error],
        0.01 * error,
      );
      expectClose(point.stateEnergies.mean[1], [6, 7.5], 1e-12);
    },
  );

  test('a constant rate of decay is fitted, with the error of a geometric distribution', async () => {
    // Under the flux, a state that loses the share p of its population in each step loses that share of its rows.
    const p = 0.3;
    const overlaps = [0, 1, 2].map((target) => rotation(4, 3, target, angleOf(p)));
    const method = split('fssh', { probability: 'flux' });
    const job = {
      ...JOB,
      hamiltonians: kicked([0, 0, 0, 1], overlaps, 3),
      method,
      initial: { state: 3 },
      trajectories,
    };
    const { relaxationTime, warnings } = await runPoint(backend, job);
    const [q, time] = [1 - p, -1 / Math.log(1 - p)];
    const variance = q + 3 * q ** 2 + 5 * q ** 3 - (q + q ** 2 + q ** 3) ** 2;
    const error = (Math.sqrt(variance / trajectories) * time ** 2) / (q + 2 * q ** 2 + 3 * q ** 3);
    expectClose(relaxationTime.mean, time, 4 * error);
    // The error goes as τ to a power below 2.
    expectClose(relaxationTime.error / error, 1, (8 * error) / time);
    expect(warnings).toEqual([]);
  });
});

test("Libra's table has its 3n + 5 columns, and a resolved job repeats its result", async () => {
  const hamiltonians = writeSeries(scratchFolder(), 12, ladder(3));
  const result = await run(
    { ...JOB, hamiltonians, timestep: '1 fs', method: 'msdm', initial: { state: 2 }, trajectories: 50 },
    { backend: 'cpu' },
  );
  const { time, observables: found } = result.points[0];
  const rows = (await presenterOf(result)).files(result)['libra.txt'].trim().split('\n');
  const last = (name) => found[name].mean[12];
  const states = [0, 1, 2].map((j) =>
    ['stateEnergies', 'amplitudePopulation', 'adiabaticPopulation'].map((name) => last(name)[j]),
  );
  expectClose(
    rows[12].split(' ').map(Number),
    [time[12], states, last('amplitudeEnergy'), last('activeEnergy'), 1, 1],
    1e-12,
  );
  const job = JSON.parse(JSON.stringify(result.job));
  expect((await run(job, { backend: 'cpu' })).points).toEqual(result.points);
  writeSeries(hamiltonians.directory, 1, ladder(3, 2));
  await expect(run(job)).rejects.toThrow('have changed');
});
