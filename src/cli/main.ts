#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import type { Shard } from '../ensemble/shard.js';
import { InputError, messageOf } from '../errors.js';
import { DESCRIPTION, RELEASE } from '../formats/release.js';
import { BACKEND_NAMES } from '../job/backends.js';
import { LIMITS } from '../limits.js';
import { DEFAULT_CHECKPOINT_SECONDS } from './checkpoints.js';
import { Stopped } from './stop.js';

const EXIT = { failure: 1, badInput: 2 };

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function seconds(text: string): number {
  if (number(text) < 0) throw new InvalidArgumentError('It must be 0 or more.');
  return Number(text);
}

function shardCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= LIMITS.shards) return Number(text);
  throw new InvalidArgumentError(`The number of shards must be from 1 to the limit, ${LIMITS.shards}.`);
}

function shard(text: string): Shard {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (count && Number(index) < shardCount(count)) return { index: Number(index), count: Number(count) };
  throw new InvalidArgumentError('It must be I/N, with I from 0 to N − 1, such as 0/4.');
}

function repeated(one: string, all: string[] = []): string[] {
  return [...all, one];
}

/** A command's code is loaded only when it is the one that runs. */
function deferred<Inputs extends unknown[]>(
  load: () => Promise<(...inputs: Inputs) => unknown>,
): (...inputs: Inputs) => Promise<void> {
  return async (...inputs) => void (await (await load())(...inputs));
}

function withCommonOptions(command: Command): Command {
  return command
    .option('--set <key.path=value>', 'change a key of the job; may be repeated', repeated)
    .option('--json', 'print the result as JSON, and nothing else')
    .option('--threads <count>', 'threads to compute on (default: all cores)', number)
    .option('--batch-size <count>', 'trajectories held at once', number)
    .hook('preAction', (self) => {
      // llvmpipe takes its thread count from the environment, when it loads.
      const { threads } = self.opts<{ threads?: number }>();
      if (threads !== undefined) process.env.LP_NUM_THREADS = String(threads);
    });
}

function withComputeOptions(command: Command): Command {
  return withCommonOptions(command)
    .addOption(new Option('--backend <name>', 'where to compute').choices(BACKEND_NAMES).default('auto'))
    .option(
      '--checkpoint-every <seconds>',
      `time between checkpoints (default: ${DEFAULT_CHECKPOINT_SECONDS}, or more if they are large)`,
      seconds,
    );
}

function withOutputOptions(command: Command): Command {
  return command
    .option('--out <folder>', 'where to write (default: a new folder in results/; with --json, nowhere)')
    .option('--force', 'replace the results that --out already holds');
}

function withRunOptions(command: Command): Command {
  return withOutputOptions(withComputeOptions(command))
    .option('--resume', 'go on from the checkpoint in --out, if there is one')
    .option('--shard <I/N>', 'run part I of N, counting from 0, for "hopswarm merge"', shard);
}

const program = new Command('hopswarm').description(DESCRIPTION).version(RELEASE).exitOverride();

withRunOptions(program.command('run'))
  .description('run a job')
  .argument('<job>', 'a YAML or JSON file')
  .action(deferred(async () => (await import('./run.js')).runFile));

withRunOptions(program.command('scatter'))
  .description('scan the scattering probabilities of a built-in model over momentum')
  .argument('<model>', 'see "hopswarm models"')
  .option('--method <name>', 'such as fssh, afssh, mash or ehrenfest', 'fssh')
  .option('--momentum <values>', "a list such as 10,20,30, or FROM:TO:STEP (default: the model's)")
  .option('--position <x>', "where to start (default: the model's)")
  .option('--box <size>', "stop on leaving ±size (default: the model's)", number)
  .option('--timestep <dt>', 'the time step', '1')
  .option('--trajectories <count>', 'for each momentum (default: 10000; 1 for ehrenfest)', number)
  .option('--seed <number>', 'the seed (default: drawn and recorded)', number)
  .action(deferred(async () => (await import('./scatter.js')).scatter));

withRunOptions(program.command('surface'))
  .description("tabulate and plot a model's energies, forces and couplings along one coordinate")
  .argument('<model>', 'see "hopswarm models"')
  .option('--coordinate <name>', 'the one to move (default: the first)')
  .option('--from <x>', "where to begin (default: the model's)")
  .option('--to <x>', "where to end (default: the model's)")
  .option('--points <count>', 'how many positions (default: 201)', number)
  .option(
    '--through <position>',
    'a point of the line, such as 0,1.5 (default: the bottom of the well, or the origin)',
  )
  .action(deferred(async () => (await import('./surface.js')).surface));

withOutputOptions(program.command('merge'))
  .description('make the result of a job from its shards')
  .argument('<folders...>', 'where the shards were written')
  .option('--json', 'print the result as JSON, and nothing else')
  .action(deferred(async () => (await import('./merge.js')).merge));

withComputeOptions(program.command('submit'))
  .description('run a job on Slurm, as an array of shards and a merge; a second call submits what is missing')
  .argument('<job>', 'a YAML or JSON file')
  .requiredOption('--shards <count>', 'how many parts to split it into', shardCount)
  .requiredOption('--out <folder>', 'where to write; every node must see it')
  .option('--partition <name>', "Slurm's partition")
  .option('--time <limit>', 'the time limit of each shard, such as 2:00:00')
  .option('--gpus <count>', 'GPUs for each shard, such as 1 or a100:1')
  .option('--gres <list>', 'generic resources for each shard, such as gpu:1')
  .option(
    '--sbatch <option>',
    'any other option of sbatch, such as --sbatch=--account=chem; may be repeated',
    repeated,
  )
  .option('--dry-run', 'print the scripts, and neither write nor submit anything')
  .action(deferred(async () => (await import('./submit.js')).submit));

program
  .command('report')
  .description('draw report.html again from a stored result, or from trajectories of MLatom or mudslide')
  .argument('<places...>', 'the folder of a result.json, or trajectories and their folders')
  .option('--out <folder>', 'where to write, if not beside them')
  .option('--force', 'replace a report.html that differs')
  .action(deferred(async () => (await import('./report.js')).report));

withCommonOptions(program.command('verify'))
  .description(
    'run a job on both backends, and set their difference against the sampling error; or check its engine',
  )
  .argument('<job>', 'a YAML or JSON file')
  .action(deferred(async () => (await import('./verify.js')).verify));

program
  .command('models')
  .description('list the built-in models')
  .argument('[name]', 'show this one only')
  .option('--json', 'print JSON')
  .action(deferred(async () => (await import('./models.js')).models));

program
  .command('doctor')
  .description('show which adapters exist, and test the one that is chosen')
  .option('--quick', 'leave out the tests')
  .option('--json', 'print JSON')
  .action(deferred(async () => (await import('./doctor.js')).doctor));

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
  else if (error instanceof Stopped) {
    console.error(error.message);
    // Ending by the signal itself tells a shell's loop, or a scheduler, that this was no ordinary failure.
    process.exitCode = EXIT.failure;
    process.kill(process.pid, error.signal);
  } else {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failure;
  }
}
