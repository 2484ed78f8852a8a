// Any program that answers a line of JSON with a line of JSON. It is started once for each worker, and again if it ends.
import { appendFileSync, closeSync, openSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseJson } from '../../formats/json.js';
import { environmentFor, findCommand } from '../command.js';
import type { Calculator, Driver, ProgramOptions, Subject } from '../driver.js';
import { requestOf, withImplied, type EngineRequest } from '../protocol.js';
import type { Extra } from '../provider.js';
import { evaluationOf } from '../reply.js';
import { overTime } from '../scratch.js';
import { LOG, type Running, type Site } from '../site.js';

export interface ProtocolOptions extends ProgramOptions {
  name: 'program';
  gives: Extra[];
}

/** For the last lines of a program that has ended, if something else holds its output open. */
const LINGER_MILLISECONDS = 500;

/** The last line of a log, which is where Python names an exception. */
function lastWords(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').trim().slice(-200).split('\n').slice(-1).filter(Boolean);
  } catch {
    return [];
  }
}

/** One process. */
class Conversation {
  readonly folder: string;
  hasEnded = false;
  private readonly running: Running;
  private asked = 0;
  private waiting?: { resolve(line: string): void; reject(error: Error): void };

  constructor(site: Site, command: string[], env: NodeJS.ProcessEnv) {
    this.folder = site.newFolder();
    const log = openSync(join(this.folder, LOG), 'a');
    this.running = site.start(command, this.folder, env, ['pipe', 'pipe', log]);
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
      this.waiting?.reject(new Error([how, ...lastWords(join(this.folder, LOG))].join(': ')));
    });
  }

  async ask(request: EngineRequest, maxSeconds: number): Promise<unknown> {
    const id = this.asked++;
    const timer = setTimeout(() => void this.running.end(overTime(maxSeconds)), 1000 * maxSeconds);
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

function calculatorOf(site: Site, options: ProtocolOptions, subject: Subject): Calculator {
  const [command, env] = [findCommand(options.command), environmentFor(options.threads)];
  let idle: Conversation[] = [];
  return {
    async evaluate(query) {
      idle = idle.filter(({ hasEnded }) => !hasEnded);
      const conversation = idle.pop() ?? new Conversation(site, command, env);
      try {
        const reply = await conversation.ask(requestOf(query, subject), options.maxSeconds);
        const evaluation = evaluationOf(reply, query, subject.states);
        idle.push(conversation);
        return evaluation;
      } catch (error) {
        // Whatever state it is in must not reach another trajectory.
        await conversation.end();
        throw site.failure(error, conversation.folder, query);
      }
    },
  };
}

export function programDriver(options: ProtocolOptions, subject: Subject): Driver {
  return {
    label: options.command
      .slice(0, 2)
      .map((word) => basename(word))
      .join(' '),
    gives: withImplied(options.gives),
    cores: options.threads,
    mayBePeriodic: true,
    open: (site) => calculatorOf(site, options, subject),
  };
}
