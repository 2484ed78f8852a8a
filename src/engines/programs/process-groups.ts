// Each program leads a process group of its own, so that what it starts can be ended with it.

/** A launcher such as mpirun needs a moment after SIGTERM, to end the processes that have left its group. */
export const GRACE_MILLISECONDS = 2000;

/** Returns whether there was any process to take the signal. */
export function signalGroup(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch {
    return false;
  }
}
