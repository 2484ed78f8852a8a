import { describe, expect, onTestFinished, test } from 'vitest';
import { ReferenceBackend } from '#fallback/backend.js';
import { count, real, remainder } from '#src/ensemble/fields.js';
import { runEnsemble } from '#src/ensemble/run.js';
import { openGpu, TOY_IMPORTS } from '../support/gpu.js';
import { BACKENDS, expectClose } from '../support/physics.js';

async function compile(name, kernel) {
  if (name === 'webgpu') return (await openGpu()).compile(kernel);
  const backend = await ReferenceBackend.open(1);
  onTestFinished(() => backend.close());
  return backend.compile(kernel);
}

/** The reference halves are in test/support/kernels.js. */
function kernelOf(name, shape, generated) {
  const reference = { module: '../../test/support/kernels', options: name };
  return { operations: 1, ...shape, shader: { generated: { kernel: TOY_IMPORTS + generated } }, reference };
}

/** Even and odd rows take turns. A row adds its next neighbour's value, its datum and a setting to its own. */
const RING = kernelOf(
  'ring',
  {
    columns: [count('word'), real('value'), remainder('value')],
    settings: [real('gain')],
    measured: 2,
    lockstep: true,
  },
  `fn start_row() { row.word = 0xffffffffu - row_index; row.value = f32(row_index); }
   fn advance_row() {
     if (row.step % 2u == row_index % 2u) {
       row.value += bitcast<f32>(table[cell(columns::VALUE_COLUMN, (row_index + 1u) % dispatch.rows)]) + datum(row_index) + settings::gain();
     }
     row.step++;
   }
   fn measure_row() { record(0u, row.value); record(1u, f32(row.step)); }`,
);

/** Row r takes 1 + r % 3 steps and has the value r % 7. Row 5 fails, and rows 4 and 1000 are unfinished. */
const LEAVES = kernelOf(
  'leaves',
  { columns: [real('value')], settings: [], measured: 1 },
  `fn start_row() { row.value = f32(row_stream().row % 7u); }
   fn advance_row() {
     let r = row_stream().row;
     row.step++;
     if (row.step > r % 3u) { row.status = select(select(FINISHED, UNFINISHED, r == 4u || r == 1000u), FAILED, r == 5u); }
   }
   fn measure_row() { record(0u, row.value); }`,
);

const sum = (values) => values.reduce((a, b) => a + b, 0);
const upTo = (length) => Array.from({ length }, (_, i) => i);

describe.each(BACKENDS)('a table on %s', (backend) => {
  const rows = 300;
  const data = Float64Array.from(upTo(rows), (i) => i % 5);
  const batch = { seed: 1, point: 0, first: 0, rows, settings: { gain: 1 }, data };
  const turn = (values, step, gain) =>
    values.map((value, i) => (i % 2 === step % 2 ? value + values[(i + 1) % rows] + data[i] + gain : value));
  const after = (gains) => gains.reduce((values, gain, step) => turn(values, step, gain), upTo(rows));

  test('steps in lockstep, with its data and with settings that change', async () => {
    const table = (await compile(backend, RING)).createTable(batch);
    await table.start();
    expect(await table.advance(5, 3)).toMatchObject({ running: rows, behind: rows, steps: 3 * rows });
    table.configure({ gain: 10 });
    expect(await table.advance(5, 100)).toMatchObject({ behind: 0, steps: 5 * rows });
    expect([...(await table.values())]).toEqual([...after([1, 1, 1, 10, 10]), ...Array(rows).fill(5)]);
  });

  test('goes on from the cells that another had, with every bit of a count', async () => {
    const program = await compile(backend, RING);
    const first = program.createTable(batch);
    await first.start();
    await first.advance(3, 3);
    const cells = await first.read();
    expect([...cells.subarray(2 * rows, 3 * rows)]).toEqual(upTo(rows).map((i) => 2 ** 32 - 1 - i));

    const second = program.createTable(batch);
    await second.write(cells);
    expect(await second.read()).toEqual(cells);
    await second.advance(6, 100);
    expect([...(await second.values()).subarray(0, rows)]).toEqual(after(Array(6).fill(1)));
  });

  test('hands on a remainder only if it has kept it up to date', async () => {
    const table = (await compile(backend, RING)).createTable(batch);
    await table.write(new Float64Array(5 * rows).fill(1));
    const cells = await table.read();
    expect([cells[4 * rows - 1], cells[4 * rows]]).toEqual([1, backend === 'cpu' ? 0 : 1]);
  });

  test.each([3, 100, 4096])('takes %d rows as one sample, at any batch size', async (group) => {
    const samples = group === 3 ? 700 : 9;
    const program = await compile(backend, { ...LEAVES, group });
    const ensemble = { seed: 1, point: 0, rows: samples, settings: {}, lastStep: 3 };
    const sums = await runEnsemble(program, 1, ensemble, {});
    expect(await runEnsemble(program, 1, ensemble, { batchSize: 1 })).toEqual(sums);

    const spoilt = new Set([4, 5, 1000].map((row) => Math.floor(row / group)).filter((n) => n < samples));
    const values = upTo(samples)
      .filter((n) => !spoilt.has(n))
      .map((n) => sum(upTo(group).map((leaf) => (n * group + leaf) % 7)));
    const steps = sum(upTo(samples * group).map((row) => 1 + (row % 3)));
    expect(sums.counts).toEqual({
      running: 0,
      finished: values.length,
      unfinished: spoilt.size - 1,
      failed: 1,
      steps,
    });
    const mean = sum(values) / values.length;
    const spread = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / values.length);
    expectClose([sums.finished.mean(0), sums.finished.spread(0)], [mean, spread], 1e-10);
  });
});
