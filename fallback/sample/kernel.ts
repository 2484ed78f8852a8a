// A sampler and a density, put together as the reference half of a kernel.
import type { Kernel, Settings } from '../../src/ensemble/backend.js';
import { compileFormula } from '../../src/expression/code.js';
import type { DensityModule, LogDensity } from '../../src/tasks/sample/density.js';
import type { SamplerSettings } from '../../src/tasks/sample/settings.js';
import type { SamplingOptions } from '../../src/tasks/sample/kernel.js';
import type { SamplerName } from '../../src/tasks/sample/options.js';
import type { RowKernel } from '../ensemble/rows.js';
import { wrap } from './cell.js';
import { differentialEvolution } from './differential-evolution.js';
import { estimators } from './estimators.js';
import { hmc } from './hmc.js';
import { metropolis } from './metropolis.js';
import { stretch } from './stretch.js';
import { Target } from './target.js';
import { exchange } from './tempering.js';
import type { Ladders } from './types.js';
import { Walker, type Sampler } from './walker.js';

const SAMPLERS: Record<SamplerName, Sampler> = {
  metropolis,
  hmc,
  stretch,
  'differential-evolution': differentialEvolution,
};

export async function loadDensity(
  { module, options }: Kernel['reference'],
  settings: Settings,
  data: Float64Array = new Float64Array(0),
): Promise<LogDensity> {
  const loaded = (await import(`../${module}.js`)) as DensityModule;
  return loaded.createDensity(options, settings, data);
}

export async function createKernel(
  { sampler, shape, density, formulas }: SamplingOptions,
  settings: SamplerSettings,
  data: Float64Array,
): Promise<RowKernel<Ladders>> {
  const target = new Target(await loadDensity(density, settings, data), shape, settings);
  const walker = new Walker(shape, settings, target);
  const move = SAMPLERS[sampler](walker);
  const compiled = formulas.map(({ javascript, constants }) => compileFormula(javascript)(constants));
  return {
    // The host writes the starting positions.
    start() {},
    step(row, stream, peers) {
      walker.load(row, stream, peers);
      target.suspect = undefined as Float64Array | undefined;
      const isPlaced = row.step >= shape.halves * shape.replicas;
      for (let n = 0; n < settings.burst; n++) {
        walker.nextMove();
        if (isPlaced) move();
        else walker.logDensity = target.logDensity(walker.position);
      }
      if (shape.periodic) wrap(walker);
      walker.store();
      if (isPlaced) exchange(walker);
      row.step++;
      if (!target.suspect) return;
      row.suspect.set(target.suspect);
      row.suspectStep = row.step;
    },
    measure: estimators(shape, target, compiled),
  };
}
