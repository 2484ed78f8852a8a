/** A launcher such as npx passes on the Ctrl-C that the terminal has already sent. That is not a second one. */
const ECHO_MILLISECONDS = 1000;

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The run ended because the process was asked to. */
export class Stopped extends Error {
  constructor(readonly signal: NodeJS.Signals) {
    super(`Stopped by ${signal}.`);
  }
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second one ends the process at once. */
export async function stoppable<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let first: number | undefined;
  const release = (): void => SIGNALS.forEach((name) => process.off(name, stop));
  const stop = (name: NodeJS.Signals): void => {
    controller.abort(new Stopped(name));
    if (performance.now() - (first ??= performance.now()) < ECHO_MILLISECONDS) return;
    release();
    process.kill(process.pid, name);
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}
