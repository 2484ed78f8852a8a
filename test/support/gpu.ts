import { onTestFinished } from 'vitest';
import { Sum, SUM_FIELDS } from '#src/ensemble/backend.js';
import { count, real } from '#src/ensemble/fields.js';
import { surveyAdapters } from '#src/gpu/adapters.js';
import { GpuBackend } from '#src/gpu/backend.js';

export async function chosenAdapter() {
  const { chosen, problem } = await surveyAdapters();
  if (!chosen) throw new Error(problem);
  return chosen;
}

/** A backend that lasts for one test. */
export async function openGpu() {
  const backend = await GpuBackend.open(await chosenAdapter());
  onTestFinished(() => backend.close());
  return backend;
}

/** What snippets of WGSL may name. */
export const TOY_IMPORTS = `
import constants::{FAILED, FINISHED, UNFINISHED};
import package::ensemble::{data::datum, row::{record, row, row_index, row_stream}, table::{cell, dispatch, table}};
import package::lib::{compensated::{compensated, unknown_zero}, random::{normals, threefry, uniforms}};
import package::lib::math::{arctangent, cosine, hyperbolic_tangent, power, sine};`;

/** A kernel from snippets of WGSL, with the columns `word` and `value`. */
export function toyKernel({
  start = '',
  advance = 'row.status = FINISHED;',
  measure = 'record(0u, row.value);',
  measured = 1,
}) {
  return {
    columns: [count('word'), real('value')],
    settings: [],
    measured,
    operations: 1,
    shader: {
      generated: {
        kernel: `${TOY_IMPORTS}
fn start_row() { ${start} }\nfn advance_row() { row.step++; ${advance} }\nfn measure_row() { ${measure} }`,
      },
    },
  };
}

/** The numbers that `measure` records for one row. */
export async function measureOnDevice(measure, measured, batch = {}) {
  const program = await (await openGpu()).compile(toyKernel({ measure, measured }));
  const table = program.createTable({ seed: 0, point: 0, first: 0, rows: 1, settings: {}, ...batch });
  await table.start();
  return [...(await table.measure(['running']))].filter((_, at) => at % SUM_FIELDS === Sum.shift);
}
