// A sampler and a density, put together as the reference half of a kernel.
import type { Kernel } from '../../src/ensemble/backend.js';
import { compileFormula, type FormulaCode } from '../../src/expression/code.js';
import { wrapParameters } from '../../src/models/sampling/circle.js';
import { Target, type LogDensity } from '../../src/models/sampling/target.js';
import type { RowKernel } from '../ensemble/rows.js';
import { wrap } from './cell.js';
import { estimators } from './estimators.js';
import type { ChainSettings, KernelShape } from '../../src/models/sampling/kernel.js';
import { exchange } from './tempering.js';
import { Walker, type Move, type WalkerRow } from './walker.js';

interface SamplingOptions {
  shape: KernelShape;
  sampler: Kernel['reference'];
  density: Kernel['reference'];
  formulas: Pick<FormulaCode, 'javascript' | 'constants'>[];
}

interface SamplerModule {
  createMove(walker: Walker, settings: unknown, options: unknown): Move;
}

interface DensityModule {
  createDensity(options: unknown, settings: unknown, data: Float64Array): LogDensity;
}

export async function createKernel(
  { sampler, shape, density, formulas }: SamplingOptions,
  settings: ChainSettings,
  data: Float64Array,
): Promise<RowKernel<WalkerRow>> {
  const densityModule = (await import(`../${density.module}.js`)) as DensityModule;
  const samplerModule = (await import(`../${sampler.module}.js`)) as SamplerModule;
  const target = new Target(densityModule.createDensity(density.options, settings, data), shape, settings);
  const walker = new Walker(shape, settings, target);
  const move = samplerModule.createMove(walker, settings, sampler.options);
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
      wrapParameters(walker.position, settings);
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
