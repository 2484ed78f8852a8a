// Records what a built release promises, as test/fixtures/releases/NAME.zip. Every zip there is tested from then on.
// It needs a WebGPU adapter. The jobs are those of jobs.json in that folder: add one for each new feature first.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { zipSync } from 'fflate';
import { typeFacts } from '../test/support/release-types.js';
import {
  departures,
  distinct,
  exportFacts,
  fieldFacts,
  FIXTURES,
  flagFacts,
  folderFacts,
  isRecord,
  keyPath,
  mainOf,
  outcomeIn,
  packageFacts,
  plain,
  readJson,
  refusalOf,
  resultIn,
  runCommands,
  runWords,
  schemaFacts,
  withValue,
} from '../test/support/release.js';
import { CALLS, COMMANDS, EXTENDED, FINISHED, SHARDED, STOPPED } from './release-cases.js';

const [folder, name] = process.argv.slice(2);
if (!folder || !existsSync(mainOf(folder))) {
  console.error(
    'usage: node scripts/record-release.js BUILT_CHECKOUT [NAME]\nNAME is its version by default.',
  );
  process.exit(2);
}
const build = resolve(folder);
const target = join(FIXTURES, `${name ?? readJson(build, 'package.json').version}.zip`);
if (existsSync(target)) {
  console.error(`${target} exists. A recording stands for what users have, and is never made anew.`);
  process.exit(2);
}

/** Stored files name their inputs in full, so this name ends up in the recording. */
const cwd = join(realpathSync(tmpdir()), 'hopswarm-release');
const STOPPER = pathToFileURL(join(import.meta.dirname, 'release-stopper.js')).href;
const library = await import(pathToFileURL(join(build, 'dist/src/index.js')));
const jobs = readJson(FIXTURES, 'jobs.json');

function succeed(commands, env) {
  const outcomes = runCommands(build, cwd, commands, env);
  const faults = outcomes.flatMap(({ status, stderr }, n) =>
    status ? `${commands[n].join(' ')}\n${stderr}` : [],
  );
  if (faults.length > 0) throw new Error(faults.join('\n'));
  return outcomes;
}

const settings = (changes = {}) =>
  Object.entries(changes).flatMap(([key, value]) => ['--set', `${key}=${JSON.stringify(value)}`]);

/** The release goes on from a copy of stored/NAME, and so shows what a later one must come to. */
function continuation(name, commandFor) {
  cpSync(`stored/${name}`, `out/stored-${name}`, { recursive: true });
  writeFileSync('calls', '');
  succeed([commandFor(`out/stored-${name}`)], { ENGINE_CALLS: resolve('calls') });
  const outcome = outcomeIn(cwd, `out/stored-${name}`);
  return { name, command: commandFor(`stored/${name}`), outcome, evaluations: statSync('calls').size };
}

function recordStopped([name, { job = name, set, backend, at }]) {
  const words = (out, backend) => [...runWords(`${job}.json`, out, backend), ...settings(set)];
  const stopped = spawnSync(
    process.execPath,
    ['--import', STOPPER, mainOf(build), ...words(`stored/${name}`, backend), '--checkpoint-every', '0'],
    { env: { ...process.env, STOP_AT: JSON.stringify(at) }, encoding: 'utf8' },
  );
  if (stopped.signal !== 'SIGINT') throw new Error(`${name} did not stop\n${stopped.stderr}`);
  const recorded = continuation(name, (out) => [...words(out), '--resume']);
  // One that began in f32 differs from a run on the reference, and so proves that its stored numbers are used.
  if (backend) return recorded;
  succeed([words(`out/whole-${name}`)]);
  const faults = departures(recorded.outcome, outcomeIn(cwd, `out/whole-${name}`));
  if (faults.length > 0) throw new Error(`${name} does not resume to its uninterrupted result: ${faults[0]}`);
  return recorded;
}

function recordExtended([name, { job, set, backend, to }]) {
  succeed([[...runWords(`${job}.json`, `stored/${name}`, backend), ...settings(set)]]);
  rmSync(`stored/${name}/report.html`);
  return continuation(name, (out) => [
    ...runWords(`${job}.json`, out),
    ...settings({ ...set, ...to }),
    '--resume',
  ]);
}

function recordSharded([name, { job, set, readsFiles }]) {
  const shards = ['0/2', '1/2'].map((shard) => [
    ...runWords(`${job}.json`, `stored/${name}`),
    ...settings(set),
    '--shard',
    shard,
  ]);
  succeed(shards);
  // A merge looks for a job's files where its shards found them. Resuming the shards tells it the new place.
  const before = readsFiles ? shards.map((words) => [...words, '--resume']) : undefined;
  return { ...continuation(name, (out) => ['merge', out, '--out', out]), before };
}

function recordFinished([name, files]) {
  succeed([runWords(`${name}.json`, `out/finished-${name}`)]);
  for (const file of ['result.json', ...files])
    cpSync(`out/finished-${name}/${file}`, `stored/${name}/${file}`);
  return name;
}

/** Each group of keys in a job, with the keys that lead to it and the paths by which `schemaFacts` may know it. */
function* groupsIn(value, paths, keys = []) {
  if (Array.isArray(value))
    for (const [n, item] of value.entries()) yield* groupsIn(item, paths, [...keys, n]);
  if (!isRecord(value)) return;
  const own = paths.flatMap((path) =>
    typeof value.name === 'string' ? [path, `${path}(${value.name})`] : path,
  );
  yield { group: value, keys, paths: own };
  for (const [key, item] of Object.entries(value))
    yield* groupsIn(
      item,
      own.flatMap((path) => [keyPath(path, key), `${path}.*`]),
      [...keys, key],
    );
}

const groupsOf = (job) => [...groupsIn(job, [job.task ?? 'dynamics'])];

function jobFacts(job) {
  return groupsOf(job).flatMap(({ group, paths }) =>
    paths.flatMap((path) =>
      Object.entries(group).flatMap(([key, value]) => [
        `${path}.${key}`,
        ...[value].flat().flatMap((item) => (isRecord(item) ? [] : `${path}.${key}=${item}`)),
      ]),
    ),
  );
}

/** Jobs are quick if they are the first to show some field, file, default or choice. `npm test` runs only those. */
function recordRuns(schema) {
  const names = Object.keys(jobs.run);
  succeed(names.map((name) => runWords(`${name}.json`, `out/${name}`)));
  const seen = new Set();
  return names.map((name) => {
    const { job } = resultIn(cwd, `out/${name}`);
    // The resolved job is compared by value.
    const facts = distinct(folderFacts(`out/${name}`)).filter(
      (fact) => !fact.startsWith('result.json .job.'),
    );
    const given = new Set(jobFacts(jobs.run[name]));
    const shown = [
      ...jobFacts(job).filter((fact) => schema.includes(fact) && !given.has(fact)),
      ...facts.filter((fact) => !/\.(csv|txt) |\.at\./.test(fact)).map((fact) => `${job.task} ${fact}`),
    ];
    const isQuick = shown.some((fact) => !seen.has(fact)) || /defaults|units/.test(name);
    shown.forEach((fact) => seen.add(fact));
    return { name, isQuick, resolved: job, facts };
  });
}

/** For each of `facts` that no job has, a change to some job that has it and that the release accepts. */
async function recordVariations(facts, accepted) {
  const covered = new Set(accepted.flatMap(jobFacts));
  const hosts = accepted.flatMap((job) => groupsOf(job).map((group) => ({ ...group, job })));
  async function find(fact) {
    const [, path, key, text] = /^(.*?)\.([^.=]+)(?:=(.*))?$/.exec(fact) ?? [];
    const elsewhere = distinct(
      hosts.filter(({ group }) => key in group).map(({ group }) => JSON.stringify(group[key])),
    );
    const values =
      text === undefined ? [...elsewhere.slice(0, 8).map(JSON.parse), 1, 0.5, true, '300 K'] : [text, [text]];
    for (const { job, keys } of hosts.filter(({ paths }) => paths.includes(path)).slice(0, 60)) {
      for (const value of values) {
        const changed = withValue(job, [...keys, key], value);
        if (!(await refusalOf(library.run, changed))) return changed;
      }
    }
    return undefined;
  }
  const variations = {};
  for (const fact of facts) {
    const job = covered.has(fact) ? undefined : await find(fact);
    if (job) jobFacts((variations[fact] = job)).forEach((one) => covered.add(one));
  }
  const missed = facts.filter((fact) => !covered.has(fact));
  console.log(
    `No accepted job has these. Add a job for any that the release does take.\n${missed.join('\n')}`,
  );
  return { variations, covered };
}

function recordCommands() {
  return runCommands(build, cwd, COMMANDS).map(({ status, stdout }, n) => {
    const words = COMMANDS[n];
    const printed =
      status === 0 && words.includes('--json') ? JSON.parse(stdout.replaceAll(`${cwd}/`, '')) : undefined;
    return { words, status, facts: fieldFacts(printed), job: printed?.job };
  });
}

async function record() {
  cpSync(join(FIXTURES, 'inputs'), 'inputs', { recursive: true });
  for (const [name, job] of Object.entries(jobs.run)) writeFileSync(`${name}.json`, JSON.stringify(job));
  const finished = Object.entries(FINISHED).map(recordFinished);
  const continued = [
    ...Object.entries(STOPPED).map(recordStopped),
    ...Object.entries(EXTENDED).map(recordExtended),
    ...Object.entries(SHARDED).map(recordSharded),
  ];
  for (const [name, job] of Object.entries(jobs.checked)) {
    const refusal = await refusalOf(library.run, job);
    if (refusal) throw new Error(`${name} is refused: ${refusal}`);
  }
  const schema = schemaFacts(readJson(build, 'job.schema.json'));
  const runs = recordRuns(schema);
  const models = JSON.parse(succeed([['models', '--json']])[0].stdout).map(
    ({ name, states, coordinates, mass, parameters, options, keys }) => ({
      name,
      states,
      coordinates,
      mass,
      parameters,
      options,
      keys,
    }),
  );
  const modelKeys = models.flatMap(({ name, parameters, options, keys = [] }) =>
    [...keys, ...Object.keys({ ...parameters, ...options })].map((key) => `model(${name}).${key}`),
  );
  const accepted = [
    ...Object.values({ ...jobs.run, ...jobs.checked }),
    ...runs.map(({ resolved }) => resolved),
  ];
  const { variations, covered } = await recordVariations([...schema, ...modelKeys], accepted);
  const promises = {
    package: packageFacts(build),
    exports: exportFacts(library),
    calls: CALLS.map(([name, ...inputs]) => ({ name, inputs, value: plain(library[name](...inputs)) })),
    types: typeFacts(build),
    flags: flagFacts(build, cwd),
    commands: recordCommands(),
    // A schema may cease to offer what the release refused anyway.
    schema: schema.filter((fact) => covered.has(fact)),
    models,
    jobs: jobs.run,
    checked: { ...jobs.checked, ...variations },
    runs,
    finished,
    continued,
  };
  const files = ['inputs', 'stored']
    .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`))
    .filter((path) => statSync(path).isFile())
    .map((path) => [path, readFileSync(path)]);
  const entries = { 'promises.json': Buffer.from(JSON.stringify(promises)), ...Object.fromEntries(files) };
  writeFileSync(target, zipSync(entries, { level: 9 }));
  console.log(`Wrote ${target}`);
}

mkdirSync(cwd);
try {
  process.chdir(cwd);
  await record();
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
