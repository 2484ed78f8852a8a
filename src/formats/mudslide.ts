// mudslide's YAML logs: an index, which lists the files that hold a trajectory's snapshots. They are in atomic units.
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'yaml';
import { z } from 'zod';
import { InputError, located, messageOf } from '../errors.js';
import { digestOf } from './digest.js';
import { readBytes } from './disk.js';
import { parseWithSchema } from './json.js';
import { noteIfTruncated } from './reads.js';
import type { StateHistory } from './structure.js';
import { decodeText, readText } from './text.js';

const indexSchema = z.object({
  logfiles: z.array(z.string()).min(1),
  log_pitch: z.int().optional(),
  nlogs: z.int(),
  weight: z.number().min(0),
});

const snapshotsSchema = z.array(
  z.looseObject({
    time: z.number(),
    active: z.int('is missing: the log is cut short, or has no active state').min(0),
    density_matrix: z.array(z.unknown()).optional(),
  }),
);

export function isMudslideIndex(text: string): boolean {
  return /^\s*\{?.*\blogfiles:/m.test(text);
}

function parseLog(text: string): unknown {
  try {
    return parse(text, { logLevel: 'error' });
  } catch (error) {
    throw new InputError(`it is not YAML, or is cut short: ${messageOf(error)}`);
  }
}

/** Full logs are compressed, with xz unless the run chose otherwise. */
async function decompress(path: string): Promise<Uint8Array> {
  if (path.endsWith('.bz2'))
    throw new InputError(`${path}: bzip2 is not read. Unpack it, and rename it in logfiles`);
  const bytes = readBytes(path);
  try {
    if (!path.endsWith('.xz')) return path.endsWith('.gz') ? gunzipSync(bytes) : bytes;
    const { XzReadableStream } = (await import('xz-decompress')).default;
    return new Uint8Array(
      await new Response(new XzReadableStream(new Blob([bytes.slice()]).stream())).arrayBuffer(),
    );
  } catch (error) {
    throw new InputError(`cannot unpack ${path}, which may be cut short: ${messageOf(error)}`);
  }
}

/** Digests of a log's first and last snapshots, if it hops by a cumulative probability. */
export interface SnapshotDigests {
  digests?: { first: string; last: string };
}

export async function readMudslideHistory(path: string): Promise<StateHistory & SnapshotDigests> {
  const text = readText(path);
  const {
    logfiles,
    log_pitch: pitch,
    weight,
  } = located(path, () => parseWithSchema(indexSchema, parseLog(text)));
  const history: StateHistory = { time: [], activeState: [], states: 0, weight };
  let [first, last]: [object?, object?] = [];
  for (const [n, name] of logfiles.entries()) {
    const file = join(dirname(path), name);
    const log = decodeText(await decompress(file));
    noteIfTruncated(file, log);
    located(file, () => {
      const snapshots = parseWithSchema(snapshotsSchema, parseLog(log));
      if (n < logfiles.length - 1 && snapshots.length < (pitch ?? 0))
        throw new InputError(`it has ${snapshots.length} of ${pitch} snapshots, so it is cut short`);
      for (const snapshot of snapshots) {
        const lacking = Object.keys((first ??= snapshot)).find((key) => !(key in snapshot));
        if (lacking)
          throw new InputError(`the snapshot at time ${snapshot.time} lacks ${lacking}, so it is cut short`);
        last = snapshot;
        history.time.push(snapshot.time);
        history.activeState.push(snapshot.active);
        history.states = snapshot.density_matrix?.length ?? 0;
      }
    });
  }
  if (!first) throw new InputError(`${path}: its logs have no snapshots`);
  if (!('prob_cum' in first)) return history;
  const digest = (snapshot?: object): string => digestOf([JSON.stringify(snapshot)]);
  return { ...history, digests: { first: digest(first), last: digest(last) } };
}
