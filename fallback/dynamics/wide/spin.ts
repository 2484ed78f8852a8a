// The bases that jobs and results name: the file's Ms components, and the MCH states.
import { Eigenbasis } from '../../../src/numerics/eigenbasis.js';
import { matrixOf } from '../../../src/numerics/matrix.js';
import { copyAmplitudes, zeroAmplitudes, type Amplitudes } from '../amplitudes.js';
import type { KernelInputs } from '../inputs.js';
import { dataBlock } from './inputs.js';
import { Operator, zeroMatrix } from './operator.js';

function changeSpinBasis(inputs: KernelInputs, name: string, x: Amplitudes): Amplitudes {
  const entries = dataBlock(inputs, name, 4 * inputs.counts.SPIN_BASIS_ENTRIES);
  if (entries.length === 0) return copyAmplitudes(x);
  const result = zeroAmplitudes(inputs.states);
  for (let at = 0; at < entries.length; at += 4) {
    const [to, from, real, imaginary] = [entries[at], entries[at + 1], entries[at + 2], entries[at + 3]];
    result.real[to] += real * x.real[from] - imaginary * x.imaginary[from];
    result.imaginary[to] += real * x.imaginary[from] + imaginary * x.real[from];
  }
  return result;
}

/** From the basis of the model's matrix form. */
export function toFileBasis(inputs: KernelInputs, x: Amplitudes): Amplitudes {
  return changeSpinBasis(inputs, 'TO_FILE_DATA', x);
}

export function fromFileBasis(inputs: KernelInputs, x: Amplitudes): Amplitudes {
  return changeSpinBasis(inputs, 'FROM_FILE_DATA', x);
}

/** The eigenstates without spin-orbit coupling, by rising energy within each Ms component of each multiplicity. */
export class MchStates {
  private readonly spinFree: Operator;
  private readonly blocks: { first: number; end: number; basis: Eigenbasis }[];

  constructor(private readonly inputs: KernelInputs) {
    const { conditions, states } = inputs;
    this.spinFree = new Operator(inputs, conditions.HAS_SPIN_FREE ? 'SPIN_FREE_DATA' : 'HAMILTONIAN_DATA');
    const starts = [...new Set(dataBlock(inputs, 'SPIN_BLOCKS_DATA', states))];
    this.blocks = starts.map((first, n) => {
      const end = starts[n + 1] ?? states;
      return { first, end, basis: new Eigenbasis(end - first, false) };
    });
  }

  find(elements: Float64Array): void {
    const { states } = this.inputs;
    const matrix = zeroMatrix(states);
    this.spinFree.set(matrix, elements);
    for (const { first, end, basis } of this.blocks)
      basis.decompose({
        real: matrixOf(end - first, (i, j) => matrix.real[(first + i) * states + first + j]),
      });
  }

  /** From the file's basis. */
  toMch(x: Amplitudes): Amplitudes {
    return this.transformed(x, 'toEigenbasis');
  }

  fromMch(c: Amplitudes): Amplitudes {
    return this.transformed(c, 'fromEigenbasis');
  }

  private transformed(x: Amplitudes, way: 'toEigenbasis' | 'fromEigenbasis'): Amplitudes {
    const result = copyAmplitudes(x);
    for (const { first, end, basis } of this.blocks)
      basis[way]({
        real: result.real.subarray(first, end),
        imaginary: result.imaginary.subarray(first, end),
      });
    return result;
  }
}
