// Works every trajectory of a small ensemble by hand, from the equations of docs/nbra.md and with the random numbers
// that the run draws. One hop that goes another way fails a test.
import { describe, expect, test } from 'vitest';
import { uniforms } from '#src/numerics/random.js';
import { scratchFolder } from '../support/cli.js';
import { diagonal, rotation, square, writeSeries } from '../support/nbra.js';
import { BACKENDS, expectClose, rounding, runPoint } from '../support/physics.js';
import { integral, mean, range, sum } from './sampling-support.js';

const [DT, STEPS, TRAJECTORIES, FIRST_STATE] = [20, 14, 150, 2];
const STATES = range(4);
/** 1500 K, by CODATA 2018. */
const KT = 1500 * 3.166811563e-6;

// A complex number is a pair.
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const conjugate = ([a, b]) => [a, -b];
const scaled = ([a, b], factor) => [a * factor, b * factor];
const plus = ([a, b], [c, d]) => [a + c, b + d];
const population = ([a, b]) => a * a + b * b;

const complex = (real, imaginary = undefined) => square(4, (i, j) => [real[i][j], imaginary?.[i][j] ?? 0]);
const applied = (matrix, c) => matrix.map((row) => row.map((value, j) => times(value, c[j])).reduce(plus));
const product = (...matrices) =>
  matrices.reduce((a, b) => square(4, (i, j) => STATES.map((k) => times(a[i][k], b[k][j])).reduce(plus)));
const transposed = (matrix) => square(4, (i, j) => matrix[j][i]);

/** exp(−iHt), by its Taylor series. */
function evolution(H, time) {
  let term = complex(diagonal([1, 1, 1, 1]));
  let total = term;
  for (let n = 1; n < 30; n++) {
    term = product(term, H).map((row) => row.map((value) => times(value, [0, -time / n])));
    total = square(4, (i, j) => plus(total[i][j], term[i][j]));
  }
  return total;
}

/** The gaps are from a fraction of kT to several, and all of them vary. */
const energiesAt = (n) => STATES.map((i) => 0.004 * (i + 1) + 0.006 * Math.sin(0.9 * n + i * i));

/** Each step has the `files` to write, and the H, U and new numbers of the states that follow from them. */
const COUPLED = range(STEPS).map((n) => {
  const E = energiesAt(n);
  const re = square(4, (i, j) => (i === j ? E[i] : 0.004 * Math.cos(0.4 * n + i * j)));
  const im = square(4, (i, j) => 0.008 * Math.sign(j - i) * Math.cos(0.7 * n + i + j));
  const H = complex(re, im);
  return { files: { re, im }, E, H, U: evolution(H, DT), follow: STATES };
});

/** Overlaps that are not orthogonal. In every fifth, three states change places. */
const overlapping = (integrator) =>
  range(STEPS).map((n) => {
    const follow = n % 5 === 3 ? [0, 2, 3, 1] : STATES;
    const turns = STATES.map((i) => complex(rotation(4, i, (i + 1) % 4, 0.25 * Math.cos(0.7 * n + 2 * i))));
    const orthogonal = product(...turns, complex(square(4, (i, j) => Number(follow[i] === j))));
    // With a positive symmetric factor, this is the polar decomposition of S.
    const shrunk = complex(square(4, (i, j) => (i === j ? 0.9 - 0.02 * i : 0.02)));
    const S = product(orthogonal, shrunk).map((row) => row.map(([real]) => real));
    const [T, E] = [transposed(orthogonal), energiesAt(n)];
    const [before, after] = [energiesAt(Math.max(0, n - 1)), E].map((values) => complex(diagonal(values)));
    const carried = product(orthogonal, after, T);
    const both = square(4, (i, j) => plus(before[i][j], carried[i][j]));
    const U =
      integrator === 'exp'
        ? product(T, evolution(both, DT / 2))
        : product(evolution(after, DT / 2), T, evolution(before, DT / 2));
    const minusD = square(4, (i, j) => (S[j][i] - S[i][j]) / (2 * DT));
    return { files: { re: diagonal(E), overlap: S }, E, H: complex(diagonal(E), minusD), U, follow };
  });

const SERIES = { couplings: COUPLED, exp: overlapping('exp'), split: overlapping('split') };

const ACCEPTANCE = {
  always: () => 1,
  boltzmann: (x) => Math.exp(-x),
  fermi: (x) => 1 / (1 + Math.exp(x)),
  // The share of Maxwell's speeds above √x.
  maxwell: (x) => 1 - (4 / Math.sqrt(Math.PI)) * integral((v) => v * v * Math.exp(-v * v), 0, Math.sqrt(x)),
};

const gapsOf = (i, j) => range(STEPS).map((n) => Math.abs(energiesAt(n)[i] - energiesAt(n)[j]));
const MEAN_GAPS = square(4, (i, j) => mean(gapsOf(i, j)));

/** σ / √(12/5) (Akimov and Prezhdo, J. Phys. Chem. Lett. 4, 3857, 2013). */
const GAP_RATES = square(4, (i, j) =>
  Math.sqrt((5 / 12) * mean(gapsOf(i, j).map((gap) => (gap - MEAN_GAPS[i][j]) ** 2))),
);

const TIMES = square(4, (i, j) => (i + j === 1 ? null : 23 + 9 * (i + j) + 7 * i * j));

function rateOf({ decoherenceTimes }, i, j) {
  if (!decoherenceTimes) return GAP_RATES[i][j];
  return i === j || decoherenceTimes[i][j] === null ? 0 : 1 / decoherenceTimes[i][j];
}

/** The first state at which the running sum of the weights passes `threshold`. */
const picked = (weights, threshold) => STATES.find((j) => sum(weights.slice(0, j + 1)) > threshold);

/** One trajectory. `b` holds the amplitudes before the step, under the states' old numbers. */
class Trajectory {
  active = FIRST_STATE;
  c = STATES.map((j) => [Number(j === FIRST_STATE), 0]);
  clocks = [0, 0, 0, 0];

  constructor(method, row, events) {
    Object.assign(this, { method, row, events });
  }

  advance(step, number) {
    const { name, probability } = this.method;
    this.step = step;
    this.draw = (purpose) => uniforms({ seed: 1, point: 0, row: this.row }, purpose, number);
    [this.b, this.c, this.active] = [this.c, applied(step.U, this.c), step.follow[this.active]];
    if (name === 'dish') return this.measure();
    if (name === 'msdm' && probability !== 'flux') this.damp();
    this.hop();
    if (name === 'msdm' && probability === 'flux') this.damp();
  }

  accepts(j, u) {
    const x = (this.step.E[j] - this.step.E[this.active]) / KT;
    return x <= 0 || u < ACCEPTANCE[this.method.acceptance ?? 'boltzmann'](x);
  }

  collapse() {
    this.c = STATES.map((j) => [Number(j === this.active), 0]);
  }

  projectOut(i) {
    const rest = sum(this.c.filter((_, j) => j !== i).map(population));
    this.c = this.c.map((value, j) => scaled(value, j === i ? 0 : rest ** -0.5));
  }

  /** Tully, J. Chem. Phys. 93, 1061 (1990), or the net population that U moves. */
  hopChance(j) {
    const { b, c, active: a, step } = this;
    if (this.method.probability !== 'flux') {
      const [, flux] = times(conjugate(c[j]), times(step.H[j][a], c[a]));
      return Math.min(1, (2 * DT * flux) / population(c[a]));
    }
    const old = (state) => step.follow.indexOf(state);
    const moved = (to, from) => times(conjugate(c[to]), times(step.U[to][old(from)], b[old(from)]))[0];
    return (moved(j, a) - moved(a, j)) / population(b[old(a)]);
  }

  hop() {
    const [toPropose, toAccept] = this.draw(0);
    const chances = STATES.map((j) => (j === this.active ? 0 : Math.max(0, this.hopChance(j))));
    if (sum(chances) > 1) this.events.add('normalised');
    const target = picked(chances, toPropose * Math.max(1, sum(chances)));
    if (target === undefined) return;
    const isAccepted = this.accepts(target, toAccept);
    this.events.add(isAccepted ? 'hop' : 'refusal');
    if (isAccepted) this.active = target;
    if (this.method.name === 'id-a' || (this.method.name === 'id-s' && isAccepted)) this.collapse();
  }

  damp() {
    const { active: a, method, step } = this;
    const gapRatio = (j) => Math.abs(step.E[j] - step.E[a]) / MEAN_GAPS[j][a];
    const decay = (j) => Math.exp(-DT * rateOf(method, j, a) * (method.dephasingInformed ? gapRatio(j) : 1));
    const others = this.c.map((value, j) => (j === a ? [0, 0] : scaled(value, decay(j))));
    const growth = Math.sqrt((1 - sum(others.map(population))) / population(this.c[a]));
    this.c = others.with(a, scaled(this.c[a], growth));
  }

  /** Jaeger, Fischer and Prezhdo, J. Chem. Phys. 137, 22A545. */
  measure() {
    const [toChoose, toFind, toSucceed] = this.draw(0);
    const p = this.c.map(population);
    this.clocks = STATES.map((i) => this.clocks[this.step.follow.indexOf(i)] + DT);
    const due = STATES.filter(
      (i) => this.clocks[i] >= 1 / sum(STATES.map((j) => p[j] * rateOf(this.method, i, j))),
    );
    if (due.length === 0) return;
    const i = due[Math.floor(toChoose * due.length)];
    this.clocks[i] = 0;
    const passes = (j) => this.accepts(j, this.draw(1 + j)[0]);
    const isFound = toFind <= p[i];
    this.events.add(`${i === this.active ? 'active' : 'other'} ${isFound ? 'found' : 'not found'}`);
    if (!isFound && i !== this.active) return this.projectOut(i);
    const weights = p.map((share, j) =>
      j !== i && (this.method.successor !== 'accepted' || passes(j)) ? share : 0,
    );
    const target = isFound ? i : picked(weights, toSucceed * sum(weights));
    if (target === undefined || !passes(target)) return this.events.add('refusal');
    this.active = target;
    if (isFound) this.collapse();
    else this.projectOut(i);
  }
}

/** Compares a run with its replay at every step, and returns the kinds of event that took place. */
async function expectReplayed(backend, series, given) {
  const steps = SERIES[series];
  const method = { ...given, ...(series === 'split' && { integrator: 'split' }) };
  const job = {
    task: 'nbra',
    hamiltonians: writeSeries(scratchFolder(), STEPS, (n) => steps[n].files),
    ...{
      timestep: DT,
      temperature: '1500 K',
      method,
      initial: { state: FIRST_STATE },
      trajectories: TRAJECTORIES,
    },
  };
  const point = await runPoint(backend, job, { threads: 1 });
  const events = new Set();
  const ensemble = range(TRAJECTORIES).map((row) => new Trajectory(method, row, events));
  steps.forEach((step, n) => {
    for (const trajectory of ensemble) trajectory.advance(step, n + 1);
    const shares = STATES.map((j) => mean(ensemble.map(({ active }) => Number(active === j))));
    const populations = STATES.map((j) => mean(ensemble.map(({ c }) => population(c[j]))));
    const energy = (weights) => sum(weights.map((weight, j) => weight * step.E[j]));
    const expected = {
      adiabaticPopulation: shares,
      amplitudePopulation: populations,
      activeEnergy: energy(shares),
      amplitudeEnergy: energy(populations),
    };
    for (const [name, value] of Object.entries(expected))
      expectClose(point[name].mean[n + 1], value, rounding(backend), `${name} at step ${n + 1}`);
  });
  return [...events].sort();
}

describe.each(BACKENDS)('%s: without back-reaction', (backend) => {
  const HOPS = ['hop', 'normalised', 'refusal'];

  test.each([undefined, 'maxwell', 'fermi', 'always'])(
    "FSSH proposes by Tully's rule, and accepts an upward hop by the rule %s",
    async (acceptance) => {
      const events = await expectReplayed(backend, 'couplings', { name: 'fssh', acceptance });
      expect(events).toEqual(acceptance === 'always' ? ['hop', 'normalised'] : HOPS);
    },
  );

  test.each([
    ['coupling', 'exp'],
    ['coupling', 'split'],
    ['flux', 'exp'],
  ])('FSSH by the %s follows the states through the steps of %s', async (probability, series) => {
    expect(await expectReplayed(backend, series, { name: 'fssh', probability })).toContain('refusal');
  });

  test.each([
    ['id-a', 'proposed', 'couplings'],
    ['id-s', 'accepted', 'couplings'],
  ])('%s collapses on the active state at each %s hop, under %s', async (name, _, series) => {
    expect(await expectReplayed(backend, series, { name })).toContain('refusal');
  });

  test.each([
    ["the rates of the gaps' fluctuations", {}],
    ['a given rate for each pair', { decoherenceTimes: TIMES }],
  ])('mSDM damps by %s, and then hops by the couplings', async (_, options) => {
    expect(await expectReplayed(backend, 'couplings', { name: 'msdm', ...options })).toContain('refusal');
  });

  test('dephasing-informed mSDM hops by the flux, and then damps by the gap over the mean gap', async () => {
    const method = { name: 'msdm', probability: 'flux', dephasingInformed: true };
    expect(await expectReplayed(backend, 'exp', method)).toContain('refusal');
  });

  test.each([
    [undefined, 'couplings'],
    [undefined, 'exp'],
    ['accepted', 'couplings'],
  ])('DISH measures one due state at a time, with the successor %s, under %s', async (successor, series) => {
    const events = await expectReplayed(backend, series, {
      name: 'dish',
      successor,
      decoherenceTimes: TIMES,
    });
    expect(events).toEqual(['active found', 'active not found', 'other found', 'other not found', 'refusal']);
  });
});
