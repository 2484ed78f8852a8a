// Whose each file in an output folder is: an earlier run's, an input of the job, or the user's own.
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { writeOutputs } from '../formats/atomic.js';
import { digestOf, fileDigest } from '../formats/digest.js';
import { isFolder } from '../formats/disk.js';
import { fileList, existingFiles, type OutputFiles } from '../formats/folder.js';
import { readWritten, recordWritten, type Written } from '../formats/written.js';

export class Holdings {
  private readonly inputs: Set<string>;
  /** When each file that the run may stream to last changed, before the run. */
  private streams = new Map<string, number | undefined>();
  private resumes = false;

  /** `inputs` are the paths of the files that the job reads. */
  constructor(
    readonly folder: string,
    inputs: readonly string[] = [],
    private readonly force = false,
  ) {
    this.inputs = new Set(inputs.filter((path) => existsSync(path)).map((path) => realpathSync(path)));
  }

  /** Why `names` may not be written, if they may not. */
  obstacle(names: readonly string[]): string | undefined {
    const found = existingFiles(this.folder, names);
    const read = found.filter((name) => this.isInput(name));
    if (read.length > 0) return `the job reads ${fileList(read)} in ${this.folder}, and would write over it`;
    const folders = found.filter((name) => isFolder(join(this.folder, name)));
    if (folders.length > 0) return `${fileList(folders)} in ${this.folder} is a folder`;
    const own = new Set(this.force ? found : this.own(found));
    const foreign = found.filter((name) => !own.has(name));
    if (foreign.length === 0) return undefined;
    return `${this.folder} already holds ${fileList(foreign)}, which no run left so, and only --force replaces`;
  }

  check(names: readonly string[]): void {
    const obstacle = this.obstacle(names);
    if (obstacle) throw new InputError(`${obstacle}. Choose another --out.`);
  }

  /** Runs `work`, which may stream to `names`. They are recorded first, since it may be killed. */
  async streaming<T>(names: readonly string[], resumes: boolean, work: () => Promise<T>): Promise<T> {
    if (names.length === 0) return work();
    const before = readWritten(this.folder);
    this.streams = new Map(names.map((name) => [name, this.changed(name)]));
    this.resumes = resumes;
    recordWritten(this.folder, [...before, ...names.map((name) => ({ name }))]);
    try {
      return await work();
    } finally {
      const idle = names.filter((name) => this.changed(name) === this.streams.get(name));
      if (idle.length > 0) {
        const others = readWritten(this.folder).filter(({ name }) => !idle.includes(name));
        recordWritten(this.folder, [...others, ...before.filter(({ name }) => idle.includes(name))]);
      }
    }
  }

  /** Writes `files`, and removes what is left of earlier runs. */
  replace(files: OutputFiles): { written: string[]; removed: string[] } {
    const { folder } = this;
    const before = readWritten(folder);
    const now: Written[] = [
      ...Object.entries(files).map(([name, text]) => ({ name, sha256: digestOf([text ?? '']) })),
      ...this.streamed().map((name) => ({ name, sha256: fileDigest(resolve(folder, name)) })),
    ];
    const written = new Set(now.map(({ name }) => name));
    const left = before.map(({ name }) => name).filter((name) => !written.has(name));
    const removed = this.own(left).filter((name) => !this.isInput(name));
    // Until the last file is in place, either version of each is a run's.
    recordWritten(folder, [...before, ...now]);
    writeOutputs(folder, files);
    for (const name of removed) rmSync(join(folder, name), { force: true });
    recordWritten(folder, now);
    return { written: [...written], removed };
  }

  /** Those of `names` that are as a run left them. */
  private own(names: readonly string[]): string[] {
    const known = new Set(readWritten(this.folder).map(({ name, sha256 = '' }) => `${name}/${sha256}`));
    return existingFiles(this.folder, [...new Set(names)]).filter(
      (name) => known.has(`${name}/`) || known.has(`${name}/${fileDigest(resolve(this.folder, name))}`),
    );
  }

  /** A resumed run owns the streams beside its checkpoint, though it may add nothing to them. */
  private streamed(): string[] {
    return existingFiles(this.folder, [...this.streams.keys()]).filter(
      (name) => this.resumes || this.changed(name) !== this.streams.get(name),
    );
  }

  private changed(name: string): number | undefined {
    return statSync(join(this.folder, name), { throwIfNoEntry: false })?.mtimeMs;
  }

  private isInput(name: string): boolean {
    return this.inputs.has(realpathSync(join(this.folder, name)));
  }
}
