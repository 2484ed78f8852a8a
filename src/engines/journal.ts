// The answers of an expensive provider, written down as they come. A run that is resumed finds them again, and so do
// the trajectories that are run a second time to be recorded. See docs/formats.md.
import { appendFileSync, closeSync, createReadStream, ftruncateSync, openSync, readSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { UNSHARDED, type Shard } from '../ensemble/shard.js';
import { digestOf } from '../formats/digest.js';
import { isFailure, type Answer, type Evaluator, type Query } from './provider.js';

/** Shard 0 of 1 has a checkpoint of its own, and so a journal of its own. */
export function journalName(shard: Shard = UNSHARDED): string {
  return shard === UNSHARDED ? 'evaluations.jsonl' : `evaluations-${shard.index}-of-${shard.count}.jsonl`;
}

interface Entry {
  point: number;
  query: Query;
  answer: Answer;
}

function keyOf(query: Query): string {
  return digestOf([JSON.stringify(query)]).slice(0, 32);
}

function parseEntry(line: string): Entry | undefined {
  try {
    const entry = JSON.parse(line) as Entry;
    return entry.query && entry.answer ? entry : undefined;
  } catch {
    return undefined;
  }
}

export class Journal {
  /** Where each line is, by trajectory and then by query. */
  private readonly places = new Map<string, Map<string, [start: number, bytes: number]>>();
  private readonly file: number;
  private size = 0;

  /** `isAskedAgain` says whether this run will ask for a trajectory's evaluations again. */
  private constructor(
    path: string,
    private readonly isAskedAgain: (point: number, trajectory?: number) => boolean,
  ) {
    this.file = openSync(path, 'a+');
  }

  /** What the file holds is kept if the run `resumes`, as far as it is whole. */
  static async open(path: string, resumes: boolean, isAskedAgain: Journal['isAskedAgain']): Promise<Journal> {
    const journal = new Journal(path, isAskedAgain);
    const stream = resumes ? createReadStream(path) : undefined;
    for await (const line of stream ? createInterface({ input: stream }) : []) {
      const [entry, bytes] = [parseEntry(line), Buffer.byteLength(line) + 1];
      if (!entry || journal.size + bytes > stream!.bytesRead) break;
      journal.indexEntry(entry, bytes, true);
    }
    stream?.destroy();
    ftruncateSync(journal.file, journal.size);
    return journal;
  }

  /** Asks `evaluator` for what is not known yet, and once for queries that are the same. */
  async evaluate(
    evaluator: Evaluator,
    point: number,
    queries: readonly Query[],
    onAnswer?: () => void,
  ): Promise<Answer[]> {
    const keys = queries.map(keyOf);
    const answers = new Map(keys.map((key, n) => [key, this.find(point, queries[n], key)]));
    const unknown = [...new Map(keys.map((key, n) => [key, queries[n]]))].filter(
      ([key]) => !answers.get(key),
    );
    const keep = (answer: Answer, n: number): void => {
      const [key, query] = unknown[n];
      if (answers.get(key)) return;
      answers.set(key, answer);
      onAnswer?.();
      // A trajectory that has failed must fail again when it is recorded. Any other work gets another try.
      if (isFailure(answer) && query.trajectory === undefined) return;
      const line = Buffer.from(`${JSON.stringify({ point, query, answer })}\n`);
      appendFileSync(this.file, line);
      this.indexEntry({ point, query, answer }, line.length, this.isAskedAgain(point, query.trajectory));
    };
    const asked = unknown.map(([, query]) => query);
    if (asked.length > 0) (await evaluator.evaluate(asked, keep)).forEach(keep);
    return keys.map((key) => answers.get(key)!);
  }

  close(): void {
    closeSync(this.file);
  }

  private indexEntry({ point, query }: Entry, bytes: number, isNeeded: boolean): void {
    const start = this.size;
    this.size += bytes;
    if (!isNeeded) return;
    const name = `${point}/${query.trajectory}`;
    const places = this.places.get(name) ?? new Map<string, [number, number]>();
    this.places.set(name, places.set(keyOf(query), [start, bytes]));
  }

  private find(point: number, { trajectory }: Query, key: string): Answer | undefined {
    const place = this.places.get(`${point}/${trajectory}`)?.get(key);
    if (!place) return undefined;
    const line = Buffer.alloc(place[1]);
    readSync(this.file, line, 0, line.length, place[0]);
    const entry = parseEntry(line.toString());
    // Another run in the same folder would have moved the lines.
    return entry?.point === point && keyOf(entry.query) === key ? entry.answer : undefined;
  }
}
