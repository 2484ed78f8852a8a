// From a checked job with `task: sample` to a request for the samplers.
import { InputError, located, unknownName } from '../../../errors.js';
import { formulaCode, type FormulaCode } from '../../../expression/code.js';
import { buildModel } from '../../../job/model/named.js';
import { checkLimit } from '../../../limits.js';
import { withExplicitModes } from '../../../models/bath.js';
import { geometryFunctions } from '../../../models/geometry.js';
import { repeatedIn } from '../../../text.js';
import { boltzmannDensity } from '../densities/boltzmann.js';
import type { Density } from '../densities/density.js';
import { DensityScope } from '../densities/formula.js';
import { functionDensity } from '../densities/function.js';
import { ESTIMATORS, type ChainRequest, type EstimatorName } from '../plan/request.js';
import type { DensityJob, ThermalJob } from './schema.js';

/** What the two kinds of job differ in. */
interface SampledSystem extends Pick<ChainRequest, 'density' | 'molecule'> {
  defaultStart: number[];
  defaultEstimators: EstimatorName[];
  code(formula: string, name: string): FormulaCode;
  warnings: string[];
}

function densitySystem({ density: given, bounds = {} }: DensityJob): SampledSystem {
  const names = Object.keys(given.parameters);
  checkLimit('coordinates', names.length);
  const scope = new DensityScope(given);
  const { log } = given;
  return {
    density: typeof log === 'function' ? functionDensity(names, log) : scope.density(log),
    defaultStart: Object.values(given.parameters),
    defaultEstimators: [],
    code: (formula, name) => scope.code(formula, name),
    // Between two bounds, a flat density is a proper one.
    warnings: scope.unused
      .filter((name) => !(Object.hasOwn(bounds, name) && bounds[name].every((bound) => bound !== null)))
      .map((name) => `the log-density does not depend on ${name}.`),
  };
}

function thermalSystem(job: ThermalJob): SampledSystem {
  const { temperature: thermalEnergy, state, beads, atoms, fixed, classical, cell } = job;
  const model = withExplicitModes(buildModel(job.model));
  const { coordinates, potential, mass, warnings } = model;
  if (state.adiabatic >= potential.length)
    throw new InputError(`state.adiabatic: the model's states count from 0 to ${potential.length - 1}`);
  const density = boltzmannDensity(model, state.adiabatic, thermalEnergy);
  const isCartesian = model.bond ?? (model.molecule && !model.molecule.displacements);
  const miscounted = (['fixed', 'classical'] as const)
    .filter((key) => isCartesian && !atoms && job[key]?.some((entry) => typeof entry === 'number'))
    .map(
      (key) =>
        `the numbers under ${key} count single coordinates. To count whole atoms, list them under atoms.`,
    );
  const parameters = 'name' in job.model || 'file' in job.model ? {} : job.model.parameters;
  return {
    density,
    molecule: { thermalEnergy, mass, beads, atoms, fixed, classical, cell },
    defaultStart:
      model.oscillator?.centre ?? density.lower.map((lower, k) => (lower + density.upper[k]) / 2 || 0),
    defaultEstimators:
      beads > 1
        ? ['potentialEnergy', 'kineticEnergy', 'totalEnergy', 'radiusOfGyration']
        : ['potentialEnergy'],
    code: (formula, name) =>
      formulaCode(formula, { name, inputs: coordinates, parameters, functions: geometryFunctions(model) }),
    warnings: [...warnings, ...miscounted],
  };
}

function withBounds(density: Density, bounds: DensityJob['bounds'] = {}): Density {
  const [lower, upper] = [[...density.lower], [...density.upper]];
  for (const [name, [from, to]] of Object.entries(bounds)) {
    const k = density.names.indexOf(name);
    if (k < 0) throw new InputError(`bounds: ${unknownName('name', name, density.names)}`);
    [lower[k], upper[k]] = [Math.max(lower[k], from ?? -Infinity), Math.min(upper[k], to ?? Infinity)];
  }
  return { ...density, lower, upper };
}

function withPeriods(density: Density, job: DensityJob | ThermalJob): Density {
  const { names, lower, upper } = density;
  const { periodic } = job;
  if (!periodic?.length) return density;
  if ('model' in job && (job.beads > 1 || job.cell))
    throw new InputError('periodic does not go with beads or a cell. Give the period as a vector of cell');
  for (const name of periodic) {
    const k = names.indexOf(name);
    if (k < 0) throw new InputError(`periodic: ${unknownName('name', name, names)}`);
    if (!Number.isFinite(upper[k] - lower[k]))
      throw new InputError(
        `periodic: ${name} needs two bounds that are a period apart, such as [0 deg, 360 deg]`,
      );
  }
  return { ...density, period: names.map((name, k) => (periodic.includes(name) ? upper[k] - lower[k] : 0)) };
}

export function chainRequest(job: DensityJob | ThermalJob): ChainRequest & { warnings: string[] } {
  const system = 'density' in job ? densitySystem(job) : thermalSystem(job);
  const { density, molecule, defaultStart, warnings } = system;
  const { start = defaultStart, observe = system.defaultEstimators, seed } = job;
  const formulas = observe.filter((entry) => typeof entry !== 'string');
  const repeated = repeatedIn([...ESTIMATORS, ...formulas.map(({ name }) => name)]);
  if (repeated) throw new InputError(`observe: the name ${JSON.stringify(repeated)} is taken`);
  return {
    density: withPeriods(withBounds(density, job.bounds), job),
    watchedBounds: Object.keys(job.bounds ?? {}),
    options: job,
    seed,
    start: typeof start === 'number' ? defaultStart.map(() => start) : start,
    molecule,
    estimators: [...new Set(observe.filter((entry) => typeof entry === 'string'))],
    formulas: formulas.map(({ name, formula }, n) => ({
      name,
      code: located(`observe: ${name}`, () => system.code(formula, `formula_${n}`)),
    })),
    warnings,
  };
}
