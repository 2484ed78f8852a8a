import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';

const STDERR = 2;

type Quietly = <T>(work: () => T) => T;

/**
 * Returns a function that runs synchronous work with the process's standard error shut off. Dawn and Mesa print
 * warnings from native code while they look for adapters, even when they find one. They have no switch for it, and
 * Node has no dup2, hence the foreign calls. Where those cannot be made, as on Windows, the warnings show.
 */
export async function silencer(): Promise<Quietly> {
  try {
    const { default: koffi } = await import('koffi');
    const libc = koffi.load(null);
    const dup = libc.func('int dup(int)') as (fd: number) => number;
    const dup2 = libc.func('int dup2(int, int)') as (from: number, to: number) => number;
    return (work) => {
      const saved = dup(STDERR);
      if (saved < 0) return work();
      const sink = openSync(devNull, 'w');
      dup2(sink, STDERR);
      try {
        return work();
      } finally {
        dup2(saved, STDERR);
        closeSync(saved);
        closeSync(sink);
      }
    };
  } catch {
    return (work) => work();
  }
}
