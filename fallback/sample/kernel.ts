// A sampler and a density, put together as the reference half of a kernel.
import type { Kernel, Settings } from '../../src/ensemble/backend.js';
import { compileFormula } from '../../src/expression/code.js';
import type { LogDensity } from '../../src/models/sampling/log-density.js';
import { Target } from '../../src/models/sampling/target.js';
import type { SamplerName } from '../../src/tasks/sample/options.js';
import type { SamplingOptions } from '../../src/tasks/sample/plan/kernel.js';
import type { SamplerSettings } from '../../src/tasks/sample/plan/settings.js';
import type { RowKernel } from '../ensemble/rows.js';
import { wrap } from './cell.js';
import { estimators } from './estimators.js';
import type { WalkerRow } from './row.js';
import { differentialEvolution } from './samplers/differential-evolution.js';
import { hmc } from './samplers/hmc.js';
import { metropolis } from './samplers/metropolis.js';
import { stretch } from './samplers/stretch.js';
import { exchange } from './tempering.js';
import { Walker, type Sampler } from './walker.js';

const SAMPLERS: Record<SamplerName, Sampler> = {
  metropolis,
  hmc,
  stretch,
  'differential-evolution': differentialEvolution,
};

interface DensityModule {
  createDensity(options: unknown, settings: Settings, data: Float64Array): LogDensity;
}

async function loadDensity(
  { module, options }: Kernel['reference'],
  settings: Settings,
  data: Float64Array,
): Promise<LogDensity> {
  const loaded = (await import(`../${module}.js`)) as DensityModule;
  return loaded.createDensity(options, settings, data);
}

export async function createKernel(
  { sampler, shape, density, formulas }: SamplingOptions,
  settings: SamplerSettings,
  data: Float64Array,
): Promise<RowKernel<WalkerRow>> {
  const target = new Target(await loadDensity(density, settings, data), shape, settings);
  const walker = new Walker(shape, settings, target);
  const move = SAMPLERS[sampler](walker);
  const compiled = formulas.map(({ javascript, constants }) => compileFormula(javascript)(constants));
  return {
    // The host writes the starting positions.
    start() {},
    step(row, stream, otherRows) {
      walker.load(row, stream, otherRows);
      target.suspect = undefined as Float64Array | undefined;
      const hasDensity = row.step >= shape.halves * shape.replicas;
      for (let n = 0; n < settings.burst; n++) {
        walker.nextMove();
        if (hasDensity) move();
        else walker.logDensity = target.logDensity(walker.position);
      }
      if (shape.periodic) wrap(walker);
      walker.store();
      if (hasDensity) exchange(walker);
      row.step++;
      if (!target.suspect) return;
      row.suspect.set(target.suspect);
      row.suspectStep = row.step;
    },
    measure: estimators(shape, target, compiled),
  };
}
