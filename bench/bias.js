// The bias of f32: the same rows on the shaders and on the reference, compared one by one.
import { ReferenceBackend } from '../dist/fallback/backend.js';
import { DispatchSizer } from '../dist/src/ensemble/dispatch-sizer.js';
import { surveyAdapters } from '../dist/src/gpu/adapters.js';
import { openChosen } from '../dist/src/gpu/backend.js';
import { resolveJob } from '../dist/src/tasks/dynamics/resolve.js';

const BATCH_ROWS = 2048;

/** A sample that differs at all may differ by 1. Without any, this many would be seen 95% of the time. */
const UNSEEN = 3;

/** Each sample's final value of the first observable's last number. */
async function finalValues(program, plan, first, rows) {
  const { settings, data, kernel, layout } = plan;
  const table = program.createTable({ seed: 1, point: 0, first, rows, settings, data });
  await table.start();
  await new DispatchSizer().stepperFor(table, () => {})(settings.lastStep);
  const group = kernel.group ?? 1;
  const at = (layout[0].offset + (layout[0].shape[0] ?? 1) - 1) * rows * group;
  const values = await table.values();
  return Array.from({ length: rows }, (_, n) =>
    values.subarray(at + n * group, at + (n + 1) * group).reduce((a, b) => a + b),
  );
}

/** Adds pairs of rows until the mean of their differences has the error that is wanted. */
export async function biasOf(job, wantedError = 0.001) {
  const [{ plan }] = resolveJob({ ...job, seed: 1 }).points;
  const { backend: device, problem } = await openChosen(await surveyAdapters());
  if (!device) throw new Error(problem);
  const backends = [device, await ReferenceBackend.open()];
  try {
    const programs = await Promise.all(backends.map((backend) => backend.compile(plan.kernel)));
    let [count, sum, squares, error] = [0, 0, 0, Infinity];
    while (error > wantedError) {
      const single = await finalValues(programs[0], plan, count, BATCH_ROWS);
      const double = await finalValues(programs[1], plan, count, BATCH_ROWS);
      for (const difference of single.map((value, n) => value - double[n])) {
        sum += difference;
        squares += difference ** 2;
      }
      count += BATCH_ROWS;
      error = Math.max(Math.sqrt(squares - sum ** 2 / count), UNSEEN) / count;
    }
    return { bias: sum / count, error, count, adapter: device.info.adapter };
  } finally {
    await Promise.all(backends.map((backend) => backend.close()));
  }
}
