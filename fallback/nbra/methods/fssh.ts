// Fewest switches on amplitudes that the host has computed. A row is its active state, and keeps that of every frame.
import type { Settings } from '../../../src/ensemble/backend.js';
import type { RowKernel } from '../../ensemble/rows.js';
import { FewestSwitches, type FewestSwitchesOptions } from '../fewest-switches.js';
import { Stepper, type NbraRow } from '../trajectory.js';

interface FsshRow extends NbraRow {
  /** A byte for each frame but the last. */
  history: Float64Array;
  /** How many frames it has, and its latest word. A shader goes on from these, after a checkpoint. */
  frames: number;
  recent: number;
}

export function createKernel(
  options: FewestSwitchesOptions,
  settings: Settings,
  data: Float64Array,
): RowKernel<FsshRow> {
  const stepper = new Stepper(options, settings, data);
  const hops = new FewestSwitches(stepper, options);
  const { stepData } = stepper;
  const { frameSteps } = stepper.settings;
  const recordHistory = (row: FsshRow): void => {
    if (row.step % frameSteps > 0) return;
    const frame = row.frames++;
    const place = 1 << (8 * (frame & 3));
    row.history[frame >> 2] = row.recent = (row.recent % place) + row.state * place;
  };
  return {
    start: (row, stream) => stepper.start(row, stream),
    step(row, stream) {
      recordHistory(row);
      const [toPropose, toAccept] = stepper.begin(row, stream);
      const total = data[stepData.totalsAt + row.state];
      if (toPropose < total) {
        const target = hops.propose(
          row.state,
          stepData.amplitudes(1),
          stepData.amplitudes(),
          total,
          toPropose,
        );
        if (target !== undefined && stepper.accepts(row.state, target, toAccept)) row.state = target;
      }
      stepper.end(row);
    },
    measure: ({ relaxedSteps }) => [relaxedSteps],
  };
}
