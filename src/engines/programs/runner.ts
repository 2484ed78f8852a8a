// Starts and ends the programs of one run, gives them scratch folders, and keeps the files of those that fail.
import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../errors.js';
import { GRACE_MILLISECONDS, signalGroup } from './process-groups.js';
import type { Query } from '../provider.js';

/** A program's standard output and error, in its folder. */
export const LOG = 'output.log';

/** Larger files of a failure are integrals and the like. */
const MOST_KEPT_BYTES = 2 ** 20;
/** A wrong job can fail every trajectory of a large swarm in the same way. */
const MOST_FAILURES_KEPT = 1000;

/** @internal So that users' programs need no types of Node. */
export interface RunningProgram {
  child: ChildProcess;
  /** Says how it ended, unless that was with status 0. By then its whole group is gone. */
  ended: Promise<string | undefined>;
  /** `reason` becomes how it ended. */
  end(reason?: string): Promise<unknown>;
}

export class ProgramRunner {
  private scratchRoot?: { root: string; watchdog: ChildProcess };
  private readonly running = new Set<RunningProgram>();
  private failures?: string;
  private folders = 0;
  private kept = 0;
  private isClosed = false;

  /** Failures go into `folder`, or else into a temporary one that is left behind. */
  constructor(private readonly folder?: string) {}

  newFolder(): string {
    const folder = join(this.openScratchRoot().root, String(this.folders++));
    mkdirSync(folder);
    return folder;
  }

  /** @internal Never through a shell. */
  start(
    [program, ...args]: string[],
    cwd: string,
    env: NodeJS.ProcessEnv,
    stdio: StdioOptions,
  ): RunningProgram {
    const tell = (line: string): unknown => this.scratchRoot?.watchdog.stdin?.write(`${line}\n`);
    this.openScratchRoot();
    const child = spawn(program, args, {
      cwd,
      stdio,
      env: { ...env, PWD: cwd },
      detached: true,
      windowsHide: true,
    });
    const { pid } = child;
    if (pid) tell(`+${pid}`);
    let [cause, deadline]: [string?, NodeJS.Timeout?] = [];
    const ended = new Promise<string | undefined>((resolve) => {
      child.on('error', (error) => resolve(`could not be started: ${error.message}`));
      child.on('exit', (status, signal) =>
        resolve(
          cause ?? (signal ? `was ended by ${signal}` : status ? `exited with status ${status}` : undefined),
        ),
      );
    }).then((how) => {
      clearTimeout(deadline);
      if (pid) signalGroup(pid, 'SIGKILL');
      if (pid) tell(`-${pid}`);
      this.running.delete(running);
      return how && `${basename(program)} ${how}`;
    });
    const end = (reason = 'was stopped'): Promise<unknown> => {
      if (!pid || !this.running.has(running) || deadline) return ended;
      cause = reason;
      signalGroup(pid, 'SIGTERM');
      deadline = setTimeout(() => signalGroup(pid, 'SIGKILL'), GRACE_MILLISECONDS);
      return ended;
    };
    const running = { child, ended, end };
    this.running.add(running);
    return running;
  }

  /** Removes a scratch folder, but keeps its log and its small files. The error that it returns says where. */
  keepFailure(error: unknown, scratch: string, { trajectory }: Query): Error {
    try {
      if (this.isClosed || this.kept++ >= MOST_FAILURES_KEPT) return new Error(messageOf(error));
      this.failures ??= this.folder
        ? join(this.folder, 'failures')
        : mkdtempSync(join(tmpdir(), 'hopswarm-failures-'));
      mkdirSync(this.failures, { recursive: true });
      const kept = mkdtempSync(
        join(this.failures, trajectory === undefined ? 'geometry-' : `trajectory-${trajectory}-`),
      );
      for (const name of readdirSync(scratch)) {
        const file = statSync(join(scratch, name), { throwIfNoEntry: false });
        if (file?.isFile() && (name === LOG || file.size <= MOST_KEPT_BYTES))
          copyFileSync(join(scratch, name), join(kept, name));
      }
      return new Error(`${messageOf(error)}. See ${join(kept, LOG)}`);
    } catch (fault) {
      return new Error(`${messageOf(error)}. Its log could not be kept: ${messageOf(fault)}`);
    } finally {
      rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  /** Ends every program. None can be started afterwards. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.running].map((running) => running.end()));
    if (!this.scratchRoot) return;
    rmSync(this.scratchRoot.root, { recursive: true, force: true, maxRetries: 3 });
    this.scratchRoot.watchdog.kill('SIGKILL');
  }

  private openScratchRoot(): NonNullable<ProgramRunner['scratchRoot']> {
    if (this.isClosed) throw new Error('the run has ended');
    if (this.scratchRoot) return this.scratchRoot;
    const root = mkdtempSync(join(tmpdir(), 'hopswarm-scratch-'));
    const watchdog = spawn(
      process.execPath,
      [fileURLToPath(new URL('./watchdog.js', import.meta.url)), root],
      {
        stdio: ['pipe', 'ignore', 'ignore'],
        env: { ...process.env, NODE_OPTIONS: '' },
        detached: true,
        windowsHide: true,
      },
    );
    // The run does not depend on it.
    for (const part of [watchdog, watchdog.stdin]) part.on('error', () => undefined);
    return (this.scratchRoot = { root, watchdog });
  }
}
