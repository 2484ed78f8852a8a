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
