import { InputError } from '../errors.js';
import type { ChainHeader } from './chain.js';
import { datasetAt, hasEntry, numbersAt, readHdf5, type Group } from './hdf5.js';

/** A group of a chain file, ours or emcee's. */
export interface SavedChain extends ChainHeader {
  frames: number;
  /** Whether hopswarm wrote it, and so has left the warm-up out. */
  isOurs: boolean;
  /** Frames `from` to `to - 1` of every `stride`th walker, by frame, walker and dimension. */
  positions(from: number, to: number, stride?: number): Float64Array;
  /** Of the same frames and walkers, if the file has them. */
  logDensities(from: number, to: number, stride: number): Float64Array | undefined;
}

export function readChain<T>(path: string, name: string, read: (chain: SavedChain) => T): Promise<T> {
  return readHdf5(path, (root) => {
    const dataset = `${name}/chain`;
    const shape = datasetAt(root, dataset).shape ?? [];
    if (shape.length !== 3)
      throw new InputError(`"${dataset}" must be indexed by step, walker and parameter`);
    const { attrs } = root.get(name) as Group;
    const number = (key: string): number | undefined => (key in attrs ? Number(attrs[key].value) : undefined);
    const names = 'names' in attrs ? ([attrs.names.value].flat() as string[]) : undefined;
    const logs = `${name}/log_prob`;
    const hasLogs = hasEntry(root, logs) && datasetAt(root, logs).shape?.join() === shape.slice(0, 2).join();
    return read({
      // emcee makes room for a whole run before it starts.
      frames: Math.min(shape[0], number('iteration') ?? Infinity),
      walkers: shape[1],
      names: names ?? Array.from({ length: shape[2] }, (_, k) => `x${k}`),
      beads: number('beads') ?? 1,
      temperature: number('temperature'),
      isOurs: 'thin' in attrs,
      positions: (from, to, stride = 1) =>
        numbersAt(root, dataset, [[from, to], [0, shape[1], stride], []]).values,
      logDensities: (from, to, stride) =>
        hasLogs
          ? numbersAt(root, logs, [
              [from, to],
              [0, shape[1], stride],
            ]).values
          : undefined,
    });
  });
}
