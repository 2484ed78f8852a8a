// Spin mapping on the W sphere, from a focused start (Runeson and Richardson, J. Chem. Phys. 152, 084110, 2020).
import type { RowKernel } from '../../ensemble/rows.js';
import { changeBasis } from '../amplitudes.js';
import type { Inputs } from '../inputs.js';
import type { Trajectory } from '../types.js';
import { focusedAmplitudes } from './parts/mapping.js';
import { meanField } from './parts/mean-field.js';

export function createKernel(...inputs: Inputs): RowKernel<Trajectory> {
  const alpha = inputs[1].mappingScale as number;
  return meanField(inputs, alpha, (row, start) =>
    changeBasis(focusedAmplitudes(start, alpha), start.basis, row),
  );
}
