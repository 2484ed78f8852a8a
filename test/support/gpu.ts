import { count, real } from '#src/ensemble/fields.js';
import { surveyAdapters } from '#src/gpu/adapters.js';
import { GpuBackend } from '#src/gpu/backend.js';

export async function chosenAdapter() {
  const { chosen, problem } = await surveyAdapters();
  if (!chosen) throw new Error(problem);
  return chosen;
}

export async function openGpu(adapter) {
  return GpuBackend.open(adapter ?? (await chosenAdapter()));
}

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
      files: [],
      constants: {},
      generated: `fn start_row() { ${start} }\nfn advance_row() { row.step++; ${advance} }\nfn measure_row() { ${measure} }`,
    },
  };
}

/** The numbers that `measure` records for one row. */
export async function measureOnDevice(measure, measured, batch = {}) {
  const program = await (await openGpu()).compile(toyKernel({ measure, measured }));
  const table = program.createTable({ seed: 0, point: 0, first: 0, rows: 1, settings: {}, ...batch });
  try {
    await table.start();
    const [block] = await table.measure(['running']);
    return block.map(({ shift }) => shift);
  } finally {
    table.release();
  }
}
