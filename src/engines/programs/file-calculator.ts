// Engines that start a program anew for each geometry, and talk to it through files.
import {
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { environmentFor } from './command.js';
import type { Calculator, ProgramLimits } from '../driver.js';
import type { Query } from '../provider.js';
import { checkReply } from '../reply.js';
import { LOG, type ProgramRunner } from './runner.js';

/** The folder of one evaluation. */
export interface Scratch {
  folder: string;
  write(name: string, text: string): void;
  read(name: string): string;
  /** Returns what it printed. Rejects unless its status is 0, with the match of the first of `errorPatterns` that has one. */
  run(command: string[], errorPatterns: readonly RegExp[]): Promise<string>;
}

export function timeoutMessage(maxSeconds: number): string {
  return `took longer than maxSeconds (${maxSeconds})`;
}

function emptyFolder(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) rmSync(join(folder, entry.name), { recursive: true });
    else unlinkSync(join(folder, entry.name));
  }
}

/** All the programs of one evaluation share its `maxSeconds`. */
function openScratch(
  runner: ProgramRunner,
  folder: string,
  env: NodeJS.ProcessEnv,
  maxSeconds: number,
): Scratch {
  const deadline = performance.now() + 1000 * maxSeconds;
  return {
    folder,
    write: (name, text) => writeFileSync(join(folder, name), text),
    read(name) {
      if (!existsSync(join(folder, name))) throw new Error(`the program wrote no file "${name}"`);
      return readFileSync(join(folder, name), 'latin1');
    },
    async run(command, errorPatterns) {
      const log = openSync(join(folder, LOG), 'a');
      const { size } = fstatSync(log);
      let timer: NodeJS.Timeout | undefined;
      try {
        const running = runner.start(command, folder, env, ['ignore', log, log]);
        timer = setTimeout(
          () => void running.end(timeoutMessage(maxSeconds)),
          Math.max(1, deadline - performance.now()),
        );
        const fault = await running.ended;
        const output = this.read(LOG).slice(size);
        if (!fault) return output;
        const line = errorPatterns.map((pattern) => pattern.exec(output)?.[0]).find(Boolean);
        throw new Error(line ? `${fault}: ${line.trim().replace(/\s+/g, ' ').slice(0, 200)}` : fault);
      } finally {
        clearTimeout(timer);
        closeSync(log);
      }
    },
  };
}

/** `calculate` returns a reply that has yet to be checked. */
export function fileCalculator(
  runner: ProgramRunner,
  { maxSeconds, threads }: ProgramLimits,
  states: number,
  calculate: (query: Query, scratch: Scratch) => Promise<unknown>,
): Calculator {
  const env = environmentFor(threads);
  // Emptying a folder costs far less than making and removing one.
  const freeFolders: string[] = [];
  return {
    async evaluate(query) {
      const folder = freeFolders.pop() ?? runner.newFolder();
      try {
        const reply = await calculate(query, openScratch(runner, folder, env, maxSeconds));
        const evaluation = checkReply(reply, query, states);
        emptyFolder(folder);
        freeFolders.push(folder);
        return evaluation;
      } catch (error) {
        throw runner.keepFailure(error, folder, query);
      }
    },
  };
}
