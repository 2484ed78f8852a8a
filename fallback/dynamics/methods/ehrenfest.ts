// Mean-field dynamics. The force is −Tr(ρ ∇V), coherences included: without them, energy is not conserved.
import type { RowKernel } from '../../ensemble/rows.js';
import type { Inputs } from '../inputs.js';
import { drawnVector } from '../start.js';
import type { Trajectory } from '../types.js';
import { meanField } from './parts/mean-field.js';

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  return meanField(inputs, 1, (row, start) => row.real.set(drawnVector(start)));
}
