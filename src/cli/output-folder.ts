// Whose each file in an output folder is: an earlier run's, an input of the job, or the user's own.
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { writeOutputs } from '../formats/atomic.js';
import { digestOf, fileDigest } from '../formats/digest.js';
import { isFolder } from '../formats/disk.js';
import { existingFiles, fileList, type OutputFiles } from '../formats/folder.js';
import { readWrittenList, saveWrittenList, type WrittenFile } from '../formats/written.js';

export class OutputFolder {
  private readonly inputs: Set<string>;
  /** When each file that the run may stream to last changed, before the run. */
  private streamTimes = new Map<string, number | undefined>();
  private resumes = false;

  /** `inputs` are the paths of the files that the job reads. */
  constructor(
    readonly path: string,
    inputs: readonly string[] = [],
    private readonly force = false,
  ) {
    this.inputs = new Set(inputs.filter((input) => existsSync(input)).map((input) => realpathSync(input)));
  }

  /** Why `names` may not be written, if they may not. */
  whyNotWritable(names: readonly string[]): string | undefined {
    const found = existingFiles(this.path, names);
    const read = found.filter((name) => this.isInput(name));
    if (read.length > 0) return `the job reads ${fileList(read)} in ${this.path}, and would write over it`;
    const folders = found.filter((name) => isFolder(join(this.path, name)));
    if (folders.length > 0) return `${fileList(folders)} in ${this.path} is a folder`;
    const own = new Set(this.force ? found : this.writtenByRuns(found));
    const foreign = found.filter((name) => !own.has(name));
    if (foreign.length === 0) return undefined;
    return `${this.path} already holds ${fileList(foreign)}, which no run left so, and only --force replaces`;
  }

  checkWritable(names: readonly string[]): void {
    const reason = this.whyNotWritable(names);
    if (reason) throw new InputError(`${reason}. Choose another --out.`);
  }

  /** Runs `work`, which may stream to `names`. They are recorded first, since it may be killed. */
  async whileStreaming<T>(names: readonly string[], resumes: boolean, work: () => Promise<T>): Promise<T> {
    if (names.length === 0) return work();
    const before = readWrittenList(this.path);
    this.streamTimes = new Map(names.map((name) => [name, this.modifiedTime(name)]));
    this.resumes = resumes;
    saveWrittenList(this.path, [...before, ...names.map((name) => ({ name }))]);
    try {
      return await work();
    } finally {
      const untouched = names.filter((name) => this.modifiedTime(name) === this.streamTimes.get(name));
      if (untouched.length > 0) {
        const others = readWrittenList(this.path).filter(({ name }) => !untouched.includes(name));
        saveWrittenList(this.path, [...others, ...before.filter(({ name }) => untouched.includes(name))]);
      }
    }
  }

  /** Writes `files`, and removes what is left of earlier runs. */
  replaceFiles(files: OutputFiles): { written: string[]; removed: string[] } {
    const { path: folder } = this;
    const before = readWrittenList(folder);
    const now: WrittenFile[] = [
      ...Object.entries(files).map(([name, text]) => ({ name, sha256: digestOf([text ?? '']) })),
      ...this.streamedFiles().map((name) => ({ name, sha256: fileDigest(resolve(folder, name)) })),
    ];
    const written = new Set(now.map(({ name }) => name));
    const left = before.map(({ name }) => name).filter((name) => !written.has(name));
    const removed = this.writtenByRuns(left).filter((name) => !this.isInput(name));
    // Until the last file is in place, either version of each is a run's.
    saveWrittenList(folder, [...before, ...now]);
    writeOutputs(folder, files);
    for (const name of removed) rmSync(join(folder, name), { force: true });
    saveWrittenList(folder, now);
    return { written: [...written], removed };
  }

  /** Those of `names` that are as a run left them. */
  private writtenByRuns(names: readonly string[]): string[] {
    const known = new Set(readWrittenList(this.path).map(({ name, sha256 = '' }) => `${name}/${sha256}`));
    return existingFiles(this.path, [...new Set(names)]).filter(
      (name) => known.has(`${name}/`) || known.has(`${name}/${fileDigest(resolve(this.path, name))}`),
    );
  }

  /** A resumed run owns the streams beside its checkpoint, though it may add nothing to them. */
  private streamedFiles(): string[] {
    return existingFiles(this.path, [...this.streamTimes.keys()]).filter(
      (name) => this.resumes || this.modifiedTime(name) !== this.streamTimes.get(name),
    );
  }

  private modifiedTime(name: string): number | undefined {
    return statSync(join(this.path, name), { throwIfNoEntry: false })?.mtimeMs;
  }

  private isInput(name: string): boolean {
    return this.inputs.has(realpathSync(join(this.path, name)));
  }
}
