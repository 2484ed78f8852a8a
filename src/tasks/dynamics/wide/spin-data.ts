// What a wide kernel knows of spin: the change to the basis of the file, and which states are summed.
import type { Spin } from '../../../models/spin.js';
import { range, sum, times, zeros } from '../../../numerics/numbers.js';
import type { Part } from '../kernel/part.js';
import { dataPart } from './model-data.js';

/** One state as the file has it. */
interface Component {
  block: number;
  /** Where its copy of the block begins. */
  first: number;
  spinFreeState: number;
}

function componentsOf({ blocks }: Spin): Component[] {
  return blocks.flatMap(({ count, components }, block) => {
    const below = blocks.slice(0, block);
    const start = sum(below.map((one) => one.count * one.components));
    const spinFree = sum(below.map((one) => one.count));
    return times(components * count, (k) => ({
      block,
      first: start + k - (k % count),
      spinFreeState: spinFree + (k % count),
    }));
  });
}

/** The entries of the whole unitary matrix that are not 0: file's state, matrix form's state, real and imaginary part. */
function basisEntries({ blocks }: Spin): number[][] {
  let start = 0;
  return blocks.flatMap(({ count, components, basis }) => {
    const first = start;
    start += count * components;
    return range(components ** 2)
      .filter((at) => basis.real[at] !== 0 || basis.imaginary[at] !== 0)
      .flatMap((at) =>
        times(count, (n) => [
          first + Math.floor(at / components) * count + n,
          first + (at % components) * count + n,
          basis.real[at],
          basis.imaginary[at],
        ]),
      );
  });
}

export function changesSpinBasis(spin: Spin | undefined): boolean {
  return spin !== undefined && basisEntries(spin).some(([to, from, real]) => to !== from || real !== 1);
}

export function spinParts(states: number, spin: Spin | undefined): Part[] {
  const components = spin ? componentsOf(spin) : [];
  const entries = spin && changesSpinBasis(spin) ? basisEntries(spin) : [];
  const inverse = entries.map(([to, from, real, imaginary]) => [from, to, real, -imaginary]);
  const listed = (list: number[][]): number[] => list.toSorted((a, b) => a[0] - b[0]).flat();
  // Padding is a block of its own, after all others.
  const blockStarts = (starts: number[]): number[] => [...starts, states, states, states];
  return [
    { constants: { SPIN_BASIS_ENTRIES: entries.length } },
    dataPart('TO_FILE_DATA', listed(entries)),
    dataPart('FROM_FILE_DATA', listed(inverse)),
    dataPart('ONE_BLOCK_DATA', blockStarts(zeros(states))),
    dataPart('SPIN_BLOCKS_DATA', blockStarts(components.map(({ first }) => first))),
    dataPart('STATE_OF_DATA', range(states)),
    dataPart(
      'MULTIPLICITY_OF_DATA',
      components.map(({ block }) => block),
    ),
    dataPart(
      'SPIN_FREE_STATE_OF_DATA',
      components.map(({ spinFreeState }) => spinFreeState),
    ),
  ];
}
