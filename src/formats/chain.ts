// Chains in the layout of emcee's HDFBackend: a group with `chain`, `log_prob` and `accepted`.
import { closeSync, existsSync, fsyncSync, openSync } from 'node:fs';
import { InputError } from '../errors.js';
import { digestOf } from './digest.js';
import { createHdf5, datasetAt, editHdf5, hasEntry, numbersAt, readHdf5, type Group } from './hdf5.js';

export function chainName(shard?: { index: number; count: number }): string {
  return shard ? `chain-${shard.index}-of-${shard.count}.h5` : 'chain.h5';
}

/** The release of emcee whose layout this is. */
const LAYOUT_VERSION = '3.1.4';

const BUFFERED_NUMBERS = 2 ** 19;
const CHUNK_NUMBERS = 2 ** 14;

export interface ChainHeader {
  walkers: number;
  /** A walker has all the parameters of bead 0, then those of bead 1, and so on. */
  names: string[];
  beads: number;
  /** kT in hartree, for a model. */
  temperature?: number;
}

/** How a checkpoint knows its chain's group: by the count of frames, and the digest of the last. */
export interface ChainMark {
  frames: number;
  digest?: string;
}

function frameDigest({ buffer, byteOffset, byteLength }: Float64Array): string {
  return digestOf([new Uint8Array(buffer, byteOffset, byteLength)]);
}

/** emcee's own name for the first sweep point, and mcmc1, mcmc2, … for the others. */
export function chainGroup(point: number): string {
  return `mcmc${point || ''}`;
}

function setCount(group: Group, name: string, value: number): void {
  if (name in group.attrs) group.delete_attribute(name);
  group.create_attribute(name, value, null, '<i');
}

function joined(parts: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(parts.length * parts[0].length);
  parts.forEach((part, n) => all.set(part, n * part.length));
  return all;
}

/** Appends to one group of a file, which is closed and whole between flushes. */
export class ChainWriter {
  /** Frames that a resumed run should have found in the file, and did not. */
  missing = 0;
  private readonly shapes: Record<'chain' | 'log_prob', number[]>;
  private buffered: Record<'chain' | 'log_prob', Float64Array>[] = [];
  /** In the file. Undefined before `begin`. */
  private frames?: number;
  private digest?: string;

  constructor(
    private readonly path: string,
    private readonly point: number,
    private readonly header: ChainHeader,
    /** The point whose group is written first. */
    private readonly firstPoint = 0,
  ) {
    const { walkers, names, beads } = header;
    this.shapes = { chain: [walkers, beads * names.length], log_prob: [walkers] };
  }

  get isFull(): boolean {
    return this.buffered.length * (this.buffered[0]?.chain.length ?? 0) >= BUFFERED_NUMBERS;
  }

  /** As of the last flush. */
  get mark(): ChainMark {
    return { frames: this.frames ?? 0, digest: this.digest };
  }

  /**
   * Keeps the group's frames up to `mark`, for a chain that has made `made`. Starting the first point afresh replaces
   * the file.
   */
  async begin(thin: number, made: number, { frames, digest }: ChainMark = { frames: made }): Promise<void> {
    const { path, point } = this;
    const name = chainGroup(point);
    if (!existsSync(path) || (point === this.firstPoint && frames === 0)) await createHdf5(path, () => {});
    const kept = await readHdf5(path, (root) => {
      if (frames === 0 || !hasEntry(root, name)) return 0;
      const [length, ...rest] = datasetAt(root, `${name}/chain`).shape ?? [];
      const isMarked = (): boolean =>
        length >= frames &&
        frameDigest(numbersAt(root, `${name}/chain`, [[frames - 1, frames]]).values) === digest;
      if (rest.join() !== this.shapes.chain.join() || (digest && !isMarked()))
        throw new InputError(
          "it does not hold the checkpoint's chain. Move it away, to go on without those frames.",
        );
      return Math.min(length, frames);
    });
    this.missing = made - kept;
    this.digest = kept > 0 ? digest : undefined;
    this.buffered = [];
    await editHdf5(path, (root) => {
      const group = hasEntry(root, name) ? (root.get(name) as Group) : this.createGroup(root, name);
      setCount(group, 'thin', thin);
      this.resize(group, kept);
      setCount(group, 'iteration', kept);
    });
  }

  /** One frame: the positions by walker and then dimension, and each walker's log-density. */
  append(chain: Float64Array, logProbability: Float64Array): void {
    this.buffered.push({ chain, log_prob: logProbability });
  }

  /** `acceptance` is each walker's share of accepted moves so far. */
  async flush(acceptance: Float64Array): Promise<void> {
    const { frames: first, buffered } = this;
    if (first === undefined) return;
    const frames = first + buffered.length;
    await editHdf5(this.path, (root) => {
      const group = root.get(chainGroup(this.point)) as Group;
      this.resize(group, frames);
      for (const name of buffered.length > 0 ? (['chain', 'log_prob'] as const) : [])
        datasetAt(group, name).write_slice([[first, frames]], joined(buffered.map((frame) => frame[name])));
      // emcee divides it by the number of frames.
      datasetAt(group, 'accepted').write_slice(
        [[]],
        acceptance.map((share) => share * frames),
      );
      setCount(group, 'iteration', frames);
    });
    if (buffered.length > 0) this.digest = frameDigest(buffered.at(-1)!.chain);
    this.buffered = [];
    // A checkpoint that follows must not count frames that a power cut could still take away.
    const descriptor = openSync(this.path, 'r+');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  private resize(group: Group, frames: number): void {
    for (const [name, shape] of Object.entries(this.shapes))
      datasetAt(group, name).resize([frames, ...shape]);
    this.frames = frames;
  }

  private createGroup(root: Group, name: string): Group {
    const { walkers, names, beads, temperature } = this.header;
    const group = root.create_group(name);
    group.create_attribute('version', LAYOUT_VERSION);
    group.create_attribute('names', names);
    if (temperature !== undefined) group.create_attribute('temperature', temperature, null, '<d');
    const counts = { nwalkers: walkers, ndim: beads * names.length, has_blobs: 0, beads };
    for (const [key, value] of Object.entries(counts)) setCount(group, key, value);
    group.create_dataset({ name: 'accepted', data: new Float64Array(walkers) });
    for (const [key, shape] of Object.entries(this.shapes)) {
      const chunk = Math.ceil(CHUNK_NUMBERS / shape.reduce((a, b) => a * b));
      group.create_dataset({
        name: key,
        data: new Float64Array(0),
        shape: [0, ...shape],
        maxshape: [null, ...shape],
        chunks: [chunk, ...shape],
      });
    }
    return group;
  }
}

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
