#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { BACKEND_NAMES } from '../job/backends.js';
import { doctor } from './doctor.js';
import { models } from './models.js';
import { runFile } from './run.js';
import { scatter } from './scatter.js';
import { verify } from './verify.js';

const EXIT = { failure: 1, badInput: 2 };

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function withCommonOptions(command: Command): Command {
  return command
    .option(
      '--set <key.path=value>',
      'change a key of the job; may be repeated',
      (one, all: string[] = []) => [...all, one],
    )
    .option('--json', 'print the result as JSON, and nothing else')
    .option('--threads <count>', 'threads to compute on (default: all cores)', number)
    .option('--batch-size <count>', 'trajectories held at once', number)
    .hook('preAction', (self) => {
      // llvmpipe takes its thread count from the environment, when it loads.
      const { threads } = self.opts<{ threads?: number }>();
      if (threads !== undefined) process.env.LP_NUM_THREADS = String(threads);
    });
}

function withRunOptions(command: Command): Command {
  return withCommonOptions(command)
    .addOption(new Option('--backend <name>', 'where to compute').choices(BACKEND_NAMES).default('auto'))
    .option('--out <folder>', 'where to write (default: a new folder in results/; with --json, nowhere)')
    .option('--force', 'replace the results that --out already holds');
}

const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
const { version, description } = JSON.parse(manifest) as Record<string, string>;
const program = new Command('hopswarm').description(description).version(version).exitOverride();

withRunOptions(program.command('run'))
  .description('run a job')
  .argument('<job>', 'a YAML or JSON file')
  .action(runFile);

withRunOptions(program.command('scatter'))
  .description('scan the scattering probabilities of a built-in model over momentum')
  .argument('<model>', 'see "hopswarm models"')
  .option('--method <name>', 'fssh or ehrenfest', 'fssh')
  .option('--momentum <values>', "a list such as 10,20,30, or FROM:TO:STEP (default: the model's)")
  .option('--position <x>', "where to start (default: the model's)")
  .option('--box <size>', "stop on leaving ±size (default: the model's)", number)
  .option('--timestep <dt>', 'the time step', '1')
  .option('--trajectories <count>', 'for each momentum (default: 10000; 1 for ehrenfest)', number)
  .option('--seed <number>', 'the seed (default: drawn and recorded)', number)
  .action(scatter);

withCommonOptions(program.command('verify'))
  .description('run a job on both backends, and set their difference against the sampling error')
  .argument('<job>', 'a YAML or JSON file')
  .action(verify);

program
  .command('models')
  .description('list the built-in models')
  .argument('[name]', 'show this one only')
  .option('--json', 'print JSON')
  .action(models);

program
  .command('doctor')
  .description('show which adapters exist and which is chosen')
  .option('--json', 'print JSON')
  .action(doctor);

// A reader such as `head` may close its pipe early. The run goes on, and its files are still written.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = EXIT.failure;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message.
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  else {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failure;
  }
}
