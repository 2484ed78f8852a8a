// Which files a piece of work reads. A job may name a folder, or a file that names others.
import { AsyncLocalStorage } from 'node:async_hooks';
import { resolve } from 'node:path';

const watched = new AsyncLocalStorage<Set<string>>();

export function noteRead(path: string): void {
  watched.getStore()?.add(resolve(path));
}

/** Adds to `paths` each file that `work` reads. */
export function watchReads<T>(paths: Set<string>, work: () => T): T {
  return watched.run(paths, work);
}

const possiblyTruncated = new AsyncLocalStorage<Set<string>>();

/** A file that ends in a number, with no line end, may have been cut inside it. */
export function noteIfTruncated(path: string, text: string): void {
  if (/\d\.?([ed][+-]?)?$/i.test(text.slice(-4))) possiblyTruncated.getStore()?.add(path);
}

/** What `work` gives, with a warning if it read any such file. */
export async function warnOfTruncation<T>(
  work: () => T | Promise<T>,
): Promise<{ value: T; warnings: string[] }> {
  const paths = new Set<string>();
  const value = await possiblyTruncated.run(paths, work);
  const [first, ...others] = paths;
  if (first === undefined) return { value, warnings: [] };
  const more =
    others.length > 0 ? ` The same holds for ${others.length} more of the files that were read.` : '';
  return {
    value,
    warnings: [
      `${first} ends in a number with no line end, and so may be cut short. If it is whole, end its last line.${more}`,
    ],
  };
}
