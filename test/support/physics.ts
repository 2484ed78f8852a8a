import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { run } from '#src/index.js';

/** `webgpu` never falls back, so a missing adapter fails these tests. */
export const BACKENDS = ['webgpu', 'cpu'] as const;

export function referenceCases(name) {
  return JSON.parse(readFileSync(new URL(`../reference/${name}.json`, import.meta.url), 'utf8')).cases;
}

/** Runs a job of one point. Returns that point with its observables at the top level, and the warnings. */
export async function runPoint(backend, job, options = {}) {
  const { points, warnings, timing } = await run({ seed: 1, ...job }, { backend, ...options });
  return { ...points[0], ...points[0].observables, warnings, steps: timing.steps };
}

export function expectClose(actual, expected, tolerance, what = 'value') {
  const [values, wanted] = [actual, expected].map((value) => [value].flat(Infinity));
  expect(values.length, `${what}: length`).toBe(wanted.length);
  values.forEach((value, k) => {
    const message = `${what}[${k}] is ${value}, expected ${wanted[k]}`;
    expect(Math.abs(value - wanted[k]), message).toBeLessThanOrEqual(tolerance);
  });
}

export function binomialError(probability, count) {
  return Math.sqrt((probability * (1 - probability)) / count);
}

/** Four standard errors: a correct sampler fails for about one seed in 16,000. */
export function expectShares(shares, probabilities, count, allowance = 0) {
  probabilities.forEach((probability, state) =>
    expectClose(
      shares[state],
      probability,
      4 * binomialError(probability, count) + allowance,
      `state ${state}`,
    ),
  );
}

/** Enough for a sharp test in a second or so. The reference and SwiftShader are far slower than llvmpipe. */
export function sampleSize(backend, onLlvmpipe) {
  const slow = backend === 'cpu' || /swiftshader/i.test(process.env.HOPSWARM_ADAPTER ?? '');
  return slow ? Math.ceil(onLlvmpipe / 25) : onLlvmpipe;
}

/** An estimate against exact values, within four of its own standard errors and an allowance. */
export function expectEstimate({ mean, error }, expected, allowance = 0, what = 'mean') {
  const [means, errors, wanted] = [mean, error, expected].map((value) => [value].flat(Infinity));
  expect(means.length, `${what}: length`).toBe(wanted.length);
  means.forEach((value, k) => expectClose(value, wanted[k], 4 * errors[k] + allowance, `${what} ${k}`));
}

/** What rounding may cost a number of order 1 over some thousand steps. */
export function rounding(backend) {
  return backend === 'cpu' ? 1e-9 : 3e-5;
}
