// Joins the parts of a wide kernel, and lists its stages.
import { packed } from '../../../ensemble/fields.js';
import { joinParts, type Assembly } from '../kernel/assemble.js';
import type { PlacedMeasurement } from '../kernel/measurements.js';
import type { Part } from '../kernel/part.js';
import { measureStages, measuringParts, tallyOf } from './measurements.js';
import { dataPart } from './model-data.js';
import { Operations } from './operations.js';
import type { WideSetup } from './setup.js';
import { startStages, stepStages } from './step.js';

/** The reference finds the formulas' constants in the data. */
function formulaParts({ columns = [], reals = {}, ...part }: Part): Part[] {
  const { formulaConstant, ...others } = reals;
  return [
    { ...part, columns: columns.map(packed), reals: others },
    dataPart('FORMULA_DATA', [formulaConstant].flat()),
  ];
}

export function assembleWide(
  setup: WideSetup,
  layout: readonly PlacedMeasurement[],
  added: readonly Part[] = [],
): Assembly {
  const { system, method, formulas } = setup;
  const parts = [
    ...setup.parts,
    ...added,
    ...measuringParts(layout, method),
    ...formulaParts(formulas.part()),
  ];
  const tallied = layout.map((one) => ({ ...one, tally: tallyOf(one, method) }));
  const { kernel, ...rest } = joinParts(setup, tallied, parts);
  const { constants = {} } = kernel.shader;
  const operations = new Operations(system, constants);
  const lists = {
    start: startStages(operations, method),
    step: stepStages(operations, method),
    measure: measureStages(operations, layout, method),
  };
  const shader = { ...kernel.shader, constants: { ...constants, ...operations.eigenproblem.constants } };
  return { ...rest, kernel: { ...kernel, shader, stages: { ...lists, scratch: operations.scratch } } };
}
