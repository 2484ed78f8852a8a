// Mean-field dynamics. The force is −Tr(ρ ∇V), coherences included: without them, energy is not conserved.
import type { RowKernel } from '../ensemble/rows.js';
import { meanField } from './mean-field.js';
import { drawnVector } from './start.js';
import type { Inputs } from './trajectory.js';
import type { Trajectory } from './types.js';

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  return meanField(inputs, 1, (row, start) => row.real.set(drawnVector(start)));
}
