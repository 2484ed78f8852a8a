import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Of all threads of this process, and none of its children. */
export function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** What `work` returns, with the CPU seconds and the wall seconds that it took. */
export async function timed(work) {
  const [before, began] = [cpuSeconds(), performance.now()];
  const value = await work();
  return { value, seconds: cpuSeconds() - before, wall: (performance.now() - began) / 1000 };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function inScratch(work) {
  const folder = mkdtempSync(join(tmpdir(), 'hopswarm-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs a job in a process of its own, and returns what alone.js prints. `launcher` goes before that command. */
export function runAlone(request, launcher = []) {
  const script = join(import.meta.dirname, 'alone.js');
  const [program, ...words] = [...launcher, process.execPath, script, JSON.stringify(request)];
  return JSON.parse(execFileSync(program, words, { maxBuffer: Infinity }));
}
