// Any program that answers a line of JSON with a line of JSON. It is started once for each worker, and again if it ends.
import { appendFileSync, closeSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseJson } from '../../formats/json.js';
import { environmentFor, findCommand } from '../programs/command.js';
import type { Calculator, Driver, ProgramOptions, EngineSystem } from '../driver.js';
import { requestOf, withImpliedOutputs, type EngineRequest } from '../protocol.js';
import type { OptionalOutput } from '../provider.js';
import { checkReply } from '../reply.js';
import { timeoutMessage } from '../programs/file-calculator.js';
import { LOG, type RunningProgram, type ProgramRunner } from '../programs/runner.js';

export interface ProtocolOptions extends ProgramOptions {
  name: 'program';
  gives: OptionalOutput[];
}

/** For the last lines of a program that has ended, if something else holds its output open. */
const LINGER_MILLISECONDS = 500;

/** The last line of a log, which is where Python names an exception. */
function lastLogLine(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').trim().slice(-200).split('\n').slice(-1).filter(Boolean);
  } catch {
    return [];
  }
}

/** One process. */
class EngineProcess {
  readonly folder: string;
  hasEnded = false;
  private readonly running: RunningProgram;
  private asked = 0;
  private waiting?: { resolve(line: string): void; reject(error: Error): void };

  constructor(runner: ProgramRunner, command: string[], env: NodeJS.ProcessEnv) {
    this.folder = runner.newFolder();
    const log = openSync(join(this.folder, LOG), 'a');
    this.running = runner.start(command, this.folder, env, ['pipe', 'pipe', log]);
    const { stdin, stdout } = this.running.child;
    // How the program ended says more than a broken pipe does.
    stdin?.on('error', () => undefined);
    const lines = createInterface({ input: stdout! }).on('line', (line) => {
      if (this.waiting && line.trimStart().startsWith('{')) this.waiting.resolve(line);
      else appendFileSync(log, `${line}\n`);
    });
    const drained = new Promise((resolve) => lines.on('close', resolve));
    void this.running.ended.then(async (fault) => {
      this.hasEnded = true;
      const timer = setTimeout(() => lines.close(), LINGER_MILLISECONDS);
      await drained;
      clearTimeout(timer);
      stdout?.destroy();
      closeSync(log);
      const how = fault ?? `${basename(command[0])} ended without an answer`;
      this.waiting?.reject(new Error([how, ...lastLogLine(join(this.folder, LOG))].join(': ')));
    });
  }

  async ask(request: EngineRequest, maxSeconds: number): Promise<unknown> {
    const id = this.asked++;
    const timer = setTimeout(() => void this.running.end(timeoutMessage(maxSeconds)), 1000 * maxSeconds);
    const line = await new Promise<string>((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.running.child.stdin?.write(`${JSON.stringify({ id, ...request })}\n`);
    }).finally(() => {
      clearTimeout(timer);
      this.waiting = undefined;
    });
    const shown = line.length > 80 ? `${line.slice(0, 80)}…` : line;
    let reply: { id?: unknown };
    try {
      reply = parseJson(line) as typeof reply;
    } catch {
      throw new Error(`its answer is not one line of JSON: ${shown}`);
    }
    // Otherwise one line too many would give every later geometry the forces of another.
    if (reply.id !== id) throw new Error(`its answer does not have the id of the request, ${id}: ${shown}`);
    return reply;
  }

  async end(): Promise<void> {
    await this.running.end();
  }
}

function calculatorOf(runner: ProgramRunner, options: ProtocolOptions, system: EngineSystem): Calculator {
  const [command, env] = [findCommand(options.command), environmentFor(options.threads)];
  let idle: EngineProcess[] = [];
  return {
    async evaluate(query) {
      idle = idle.filter(({ hasEnded }) => !hasEnded);
      const engine = idle.pop() ?? new EngineProcess(runner, command, env);
      try {
        const reply = await engine.ask(requestOf(query, system), options.maxSeconds);
        const evaluation = checkReply(reply, query, system.states);
        idle.push(engine);
        return evaluation;
      } catch (error) {
        // Whatever state it is in must not reach another trajectory.
        await engine.end();
        throw runner.keepFailure(error, engine.folder, query);
      }
    },
  };
}

export function programDriver(options: ProtocolOptions, system: EngineSystem): Driver {
  return {
    label: options.command
      .slice(0, 2)
      .map((word) => basename(word))
      .join(' '),
    gives: withImpliedOutputs(options.gives),
    cores: options.threads,
    periodicity: 'told',
    open: (runner) => calculatorOf(runner, options, system),
  };
}
