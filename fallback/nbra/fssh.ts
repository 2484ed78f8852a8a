// Fewest switches on amplitudes that the host has computed. A row is its active state, and keeps that of every frame.
import type { Settings } from '../../src/ensemble/backend.js';
import type { Method } from '../../src/tasks/nbra/hopping.js';
import type { RowKernel } from '../ensemble/rows.js';
import { Walk, type NbraRow } from './walk.js';

interface FsshRow extends NbraRow {
  /** A byte for each frame but the last. */
  history: Float64Array;
  /** How many frames it has, and its latest word. A shader goes on from these, after a checkpoint. */
  frames: number;
  recent: number;
}

export function createKernel(method: Method, settings: Settings, data: Float64Array): RowKernel<FsshRow> {
  const walk = new Walk(method, settings, data);
  const { instant } = walk;
  const { frameSteps } = walk.settings;
  const remember = (row: FsshRow): void => {
    if (row.step % frameSteps > 0) return;
    const frame = row.frames++;
    const place = 1 << (8 * (frame & 3));
    row.history[frame >> 2] = row.recent = (row.recent % place) + row.state * place;
  };
  return {
    start: (row, stream) => walk.start(row, stream),
    step(row, stream) {
      remember(row);
      const [toPropose, toAccept] = walk.begin(row, stream);
      const total = data[instant.totalsAt + row.state];
      if (toPropose < total) {
        const target = walk.propose(row.state, instant.amplitudes(1), instant.amplitudes(), total, toPropose);
        if (target !== undefined && walk.accepts(row.state, target, toAccept)) row.state = target;
      }
      walk.end(row);
    },
    measure: ({ relaxedSteps }) => [relaxedSteps],
  };
}
