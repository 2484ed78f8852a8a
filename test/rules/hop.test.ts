// What every hopping method shares.
import { expect, test } from 'vitest';
import { Stepper } from '#fallback/dynamics/trajectory.js';
import { Sum } from '#src/ensemble/backend.js';
import { Status } from '#src/ensemble/fields.js';
import { openGpu, toyKernel } from '../support/gpu.js';

/** The status of a row after a hop that meets the stopping rule. */
const STATUS_AFTER_HOP = {
  cpu(status) {
    const row = { status };
    Stepper.prototype.updateStatusAfterHop.call({ stoppingRule: () => 1 }, row);
    return row.status;
  },
  async webgpu(status) {
    const kernel = toyKernel({
      start: `row.status = ${status}u;
        package::dynamics::methods::parts::hop::update_status_after_hop();
        row.value = f32(row.status);
        row.status = FINISHED;`,
    });
    kernel.shader.constants = { STOPS_BY_FORMULA: true };
    kernel.shader.generated.formulas = `struct Rule { value: f32, defined: bool }
      fn stopping_formula() -> Rule { return Rule(1.0, true); }`;
    const program = await (await openGpu()).compile(kernel);
    const table = program.createTable({ seed: 0, point: 0, first: 0, rows: 1, settings: {} });
    await table.start();
    return (await table.measure(['finished']))[Sum.shift];
  },
};

test.each(Object.entries(STATUS_AFTER_HOP))(
  '%s: a hop may finish a trajectory, but not one that has failed',
  async (_, statusAfterHop) => {
    expect(await statusAfterHop(Status.running)).toBe(Status.finished);
    expect(await statusAfterHop(Status.failed)).toBe(Status.failed);
  },
);
