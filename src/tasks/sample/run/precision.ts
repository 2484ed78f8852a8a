// Checks in f64, on the host, of what a backend has done.
import { InputError } from '../../../errors.js';
import { compileFormula } from '../../../expression/code.js';
import { range } from '../../../numerics/numbers.js';
import { NEGLIGIBLE } from '../densities/density.js';
import { sampleVariance } from '../estimates/autocorrelation.js';
import type { ChainPlan } from '../plan/plan.js';
import { scalesAt } from '../plan/scales.js';
import { describePosition } from '../plan/space.js';
import { LARGEST_MEASURED } from './frame.js';
import type { Walkers } from './walkers.js';

/** The density is beyond f32. The message is a sentence that says how. */
export class PrecisionError extends Error {
  override name = 'PrecisionError';
}

const CHECKED_WALKERS = 32;

/** A standard deviation must span about 16 or more of the numbers that f32 has. */
const FINEST_SCALE = 2 ** -19;

/** The shaders reject a position beyond 10¹⁸ (is_moderate in shaders/lib/math.wgsl), so none may come near that. */
const LARGEST_POSITION = 1e16;

/** The error that f32 may make in an observed formula, as a share of its standard deviation. */
const FORMULA_TOLERANCE = 0.01;

/**
 * Looks at the proposals since `step` of the rows whose density had no value. One that is undefined is the user's
 * fault, unless `allowUndefined`, and one that only f32 could not evaluate is the backend's.
 */
export function checkUndefinedProposals(
  plan: ChainPlan,
  walkers: Walkers,
  step: number,
  allowUndefined: boolean,
): void {
  const { rows, shape, space, target, settings } = plan;
  const [steps, points] = [walkers.column('suspectStep'), walkers.column('suspect')];
  for (let row = 0, examined = 0; row < rows && examined < CHECKED_WALKERS; row++) {
    if (steps[row] <= step) continue;
    examined++;
    const turn = (steps[row] - 1) % (shape.halves * shape.replicas);
    const walker = Math.floor(turn / shape.replicas) * rows + row;
    const rung = shape.replicas - 1 - (turn % shape.replicas);
    const x = Float64Array.from(space.names, (_, k) => points[k * rows + row]);
    const value = target.density.at(x);
    const place = describePosition(space, x);
    if (value < Infinity) {
      const gain = value - walkers.byWalker('logDensity', 0, rung)[walker];
      if ((gain * settings.temperingPower[rung]) / shape.beads < NEGLIGIBLE) continue;
      throw new PrecisionError(
        `The log-density at ${place} is ${value}, but part of it is beyond the range of f32.`,
      );
    }
    // A lone bad point, such as 0 in sin(x) / x, has no weight.
    const beside = x.map((value, k) => value + 1e-9 * (k + 1) * (value || 1));
    if (allowUndefined || target.density.at(beside) < Infinity) continue;
    throw new InputError(
      `walker ${walker} tried ${place}, where the log-density is ${value}. Give bounds that keep the walkers where it is defined.`,
    );
  }
}

function checkedWalkers({ options: { walkers } }: ChainPlan): number[] {
  return range(walkers).filter((w) => w % Math.ceil(walkers / CHECKED_WALKERS) === 0);
}

/** Compares with f64 what a shader has `measured` of the formulas. */
export function checkFormulasInF64(plan: ChainPlan, walkers: Walkers, measured: Float64Array): void {
  const { beads, parameters } = plan.shape;
  const [positions, chosen] = [walkers.beads(), checkedWalkers(plan)];
  plan.formulas?.forEach(({ name, code }, n) => {
    const formula = compileFormula(code.javascript)(code.constants);
    const pairs = chosen.flatMap((w) => {
      let value = 0;
      for (let bead = 0; bead < beads; bead++)
        value += formula(positions.subarray((w * beads + bead) * parameters)) / beads;
      const found = measured[n * plan.options.walkers + w];
      if (!(Math.abs(value) < LARGEST_MEASURED)) return [];
      if (Math.abs(found) < LARGEST_MEASURED) return [{ value, error: Math.abs(found - value) }];
      throw new PrecisionError(`Part of the formula of ${name} is beyond the range of f32.`);
    });
    // Without the worst, which may only be on the other side of a step in the formula.
    const rest = pairs.sort((a, b) => b.error - a.error).slice(1);
    if (rest.length < 3) return;
    const [{ value, error }] = rest;
    const spread = Math.sqrt(sampleVariance(rest.map((pair) => pair.value)));
    const isConstant = spread <= 1e-12 * Math.abs(value);
    if (error <= (isConstant ? 1e-5 * Math.abs(value) : FORMULA_TOLERANCE * spread)) return;
    throw new PrecisionError(
      `In f32, ${name} is off by ${error.toPrecision(2)}, where its standard deviation is ${spread.toPrecision(2)}.`,
    );
  });
}

/** Compares with f64 a few walkers that were moved in f32. */
export function checkWalkersInF64(plan: ChainPlan, walkers: Walkers): void {
  const { space, target, density } = plan;
  const [columns, all] = [walkers.states(), walkers.byWalker('logDensity')];
  const chosen = checkedWalkers(plan);
  const states = chosen.map((w) => Float64Array.from(columns, (values) => values[w]));
  const found = chosen.map((w) => all[w]);

  const tooLarge = space.names.find((_, k) => columns[k].some((x) => Math.abs(x) > LARGEST_POSITION));
  if (tooLarge)
    throw new PrecisionError(
      `The size of ${tooLarge} passes ${LARGEST_POSITION.toExponential()}, which is too large for the shaders.`,
    );
  const best = states[found.indexOf(Math.max(...found))];
  const scales = scalesAt(plan, best);
  const narrow = scales.findIndex((scale, k) => scale < FINEST_SCALE * Math.abs(best[k]));
  if (narrow >= 0 && Number.isFinite(target.logDensity(best))) {
    throw new PrecisionError(
      `The density is only ${scales[narrow].toPrecision(1)} wide in ${space.names[narrow]}, which is near ` +
        `${best[narrow].toPrecision(3)}, and f32 cannot resolve that.`,
    );
  }
  const errors = states.map((state, n) => found[n] - target.logDensity(state)).filter(Number.isFinite);
  const spread = errors.length > 1 ? Math.sqrt(sampleVariance(errors)) : Math.abs(errors[0]);
  if (spread <= density.tolerance) return;
  throw new PrecisionError(
    `In f32 the log-density is off by ${spread.toPrecision(2)} from walker to walker, and more than ${density.tolerance} would distort it.`,
  );
}
