// What a build shows to its users. scripts/record-release.js records it of a release, and test/release compares.
// Most of it is lists of facts, each a line of text, so that a later build may have more of them and never fewer.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import h5wasm from 'h5wasm/node';

await h5wasm.ready;

export const FIXTURES = join(import.meta.dirname, '../fixtures/releases');

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

export const isRecord = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

export const distinct = (facts) => [...new Set(facts)];

export const mainOf = (build) => join(build, 'dist/src/cli/main.js');

/** The `status`, `stdout` and `stderr` of each of `commands`, which are lists of arguments. */
export function runCommands(build, cwd, commands, env = {}) {
  const child = spawnSync(
    process.execPath,
    [join(import.meta.dirname, 'release-commands.js'), mainOf(build)],
    {
      cwd,
      env: { ...process.env, ...env },
      input: JSON.stringify(commands),
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
      timeout: 280_000,
    },
  );
  if (child.status !== 0) throw new Error(`the command line crashed: ${child.error ?? child.stderr}`);
  return JSON.parse(child.output[3]);
}

/** One thread, since starting more takes longer than these jobs do. */
export function runWords(job, out, backend = 'cpu') {
  return ['run', job, '--out', out, '--backend', backend, '--threads', '1'];
}

/** Why `run` refuses a job, if it does. A run checks its job and reads its files before it looks at the signal. */
export async function refusalOf(run, job) {
  const signal = AbortSignal.abort();
  try {
    await run(job, { backend: 'cpu', signal });
  } catch (error) {
    if (error !== signal.reason) return error.message;
  }
  return undefined;
}

export function withValue(job, keys, value) {
  const copy = structuredClone(job);
  keys.slice(0, -1).reduce((parent, key) => parent[key], copy)[keys.at(-1)] = value;
  return copy;
}

/** Such as `.points[].time[]: number`. A null stands for a number that JSON lacks, and so says nothing of the type. */
export function fieldFacts(value, path = '') {
  if (value === undefined) return [];
  if (value === null) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  const inner = Array.isArray(value)
    ? value.flatMap((item) => fieldFacts(item, `${path}[]`))
    : Object.entries(value).flatMap(([key, item]) => fieldFacts(item, `${path}.${key}`));
  // A warning may well go away.
  return distinct([path, ...(path.endsWith('.warnings') ? [] : inner)]);
}

function readHdf5(path, read) {
  const file = new h5wasm.File(path, 'r');
  try {
    return read(file);
  } finally {
    file.close();
  }
}

function hdf5Facts(node) {
  const attributes = Object.keys(node.attrs).map((name) => `${node.path}@${name}`);
  if (!(node instanceof h5wasm.Group)) return [`${node.path}: rank ${node.shape.length}`, ...attributes];
  return [...attributes, ...node.keys().flatMap((name) => hdf5Facts(node.get(name)))];
}

function contentFacts(path) {
  if (path.endsWith('.h5')) return readHdf5(path, hdf5Facts);
  if (path.endsWith('.json')) return fieldFacts(readJson(path));
  const lines = readFileSync(path, 'utf8').trim().split('\n');
  if (path.endsWith('.csv')) return lines[0].split(',');
  if (path.endsWith('.jsonl')) return lines[0] ? fieldFacts(JSON.parse(lines[0])) : [];
  if (path.endsWith('.txt')) return [`${lines.at(-1).trim().split(/\s+/).length} columns`];
  if (path.endsWith('.xyz')) return lines[1].match(/\w+=/g) ?? [];
  return [];
}

/** The files in a folder, with their fields, columns and datasets. */
export function folderFacts(folder) {
  return readdirSync(folder).flatMap((name) => [
    name,
    ...contentFacts(join(folder, name)).map((fact) => `${name} ${fact}`.trim()),
  ]);
}

/** A folder's result.json, with its paths counted from `cwd` as the job had them. */
export function resultIn(cwd, folder) {
  return JSON.parse(readFileSync(join(cwd, folder, 'result.json'), 'utf8').replaceAll(`${cwd}/`, ''));
}

/** The numbers that a run came to. A chain file is summed up, since it would be most of a recording. */
export function outcomeIn(cwd, folder) {
  const { points, timing } = resultIn(cwd, folder);
  const chain = join(cwd, folder, 'chain.h5');
  const summary = (file, group) => {
    const { shape, value } = file.get(`${group}/chain`);
    return { shape, squares: value.reduce((sum, x) => sum + x * x, 0) };
  };
  return {
    points: points.map((point) => ({ ...point, plots: undefined, geometry: undefined, warnings: undefined })),
    steps: timing.steps,
    chains: existsSync(chain)
      ? readHdf5(chain, (file) => file.keys().map((key) => summary(file, key)))
      : undefined,
  };
}

/** Where `actual` lacks or contradicts a part of `released`. It may have further keys, and further observables. */
export function departures(actual, released, path = '') {
  const shown = (value) => JSON.stringify(value)?.slice(0, 80) ?? 'absent';
  const departure = () => [`${path} was ${shown(released)}, and is ${shown(actual)}`];
  if (Array.isArray(released)) {
    if (!Array.isArray(actual)) return departure();
    if (path.endsWith('.observe'))
      return released.every((one) => actual.some((other) => departures(other, one).length === 0))
        ? []
        : departure();
    if (actual.length !== released.length) return departure();
    return released.flatMap((item, n) => departures(actual[n], item, `${path}[${n}]`));
  }
  if (isRecord(released)) {
    if (!isRecord(actual)) return departure();
    return Object.keys(released).flatMap((key) => departures(actual[key], released[key], `${path}.${key}`));
  }
  if (actual === released || released === undefined) return [];
  // Room for arithmetic in another order. The error of equal values is the root of such rounding.
  const floor = /\.(error|spread)\b/.test(path) ? 1e-7 : 1e-12;
  const areNumbers = typeof actual === 'number' && typeof released === 'number';
  return areNumbers && Math.abs(actual - released) <= 1e-8 * Math.abs(released) + floor ? [] : departure();
}

/** Every task has the same `model`, so its keys are listed once. */
export const keyPath = (parent, key) =>
  key === 'model' && !parent.includes('.') ? 'model' : `${parent}.${key}`;

/** Each key and named value, as in `dynamics.method(fssh).hopping=cumulative`. A list counts as its items. */
export function schemaFacts(schema) {
  const valuesOf = (node) => node?.enum ?? (node?.const === undefined ? [] : [node.const]);
  function walk(node, path, within) {
    if (node.$ref) {
      const target = node.$ref
        .split('/')
        .reduce((parent, key) => (key === '#' ? parent : parent[key]), schema);
      return within.includes(target) ? [] : walk(target, path, [...within, target]);
    }
    const { properties = {}, additionalProperties: rest } = node;
    const forms = ['anyOf', 'oneOf', 'allOf', 'items', 'prefixItems'].flatMap((key) => node[key] ?? []);
    const own = path || valuesOf(properties.task)[0];
    const parents = [own, ...valuesOf(properties.name).map((name) => `${own}(${name})`)];
    return [
      // A number is no name, and a form's own name says nothing more.
      ...valuesOf(node).flatMap((value) =>
        typeof value === 'string' && !path.endsWith(').name') ? `${path}=${value}` : [],
      ),
      ...forms.flatMap((form) => walk(form, path, within)),
      ...parents.flatMap((parent) =>
        Object.entries(properties).flatMap(([key, inner]) => [
          `${parent}.${key}`,
          ...walk(inner, keyPath(parent, key), within),
        ]),
      ),
      // The keys of a named model are not the schema's to know.
      ...(isRecord(rest) && path !== 'model' ? walk(rest, `${path}.*`, within) : []),
    ];
  }
  return distinct(walk(schema, '', []));
}

/** Each command's flags, whether they take a value, and their choices. */
export function flagFacts(build, cwd) {
  const [{ stdout }] = runCommands(build, cwd, [['--help']]);
  const names = [...stdout.split('Commands:')[1].matchAll(/^ {2}([a-z-]+)/gm)].map(([, name]) => name);
  const commands = names.filter((name) => name !== 'help');
  const helps = runCommands(
    build,
    cwd,
    commands.map((name) => [name, '--help']),
  );
  const flagsIn = (help, command) =>
    help
      .split(/\n(?= {2}-)/)
      .slice(1)
      .flatMap((entry) => {
        const [, short, flag, value] = /^ {2}(?:(-\w), )?(--[\w-]+)( <)?/.exec(entry);
        const choices = /choices:([^)]*?)(default|\))/.exec(entry)?.[1].match(/[\w-]+/g) ?? [];
        const forms = [`${flag}${value ? ' VALUE' : ''}`, ...choices.map((choice) => `${flag} ${choice}`)];
        return [...(short ? [short] : []), ...forms].map((form) => `${command} ${form}`);
      });
  return [
    ...flagsIn(stdout, 'hopswarm'),
    ...commands.flatMap((name, n) => [name, ...flagsIn(helps[n].stdout, name)]),
  ];
}

export function packageFacts(build) {
  const { name, type, bin, exports } = readJson(build, 'package.json');
  const targets = (value, path) =>
    typeof value === 'string'
      ? existsSync(join(build, value))
        ? [path]
        : []
      : Object.entries(value).flatMap(([key, inner]) => targets(inner, `${path} ${key}`));
  return [`name ${name}`, `type ${type}`, ...targets(bin, 'bin'), ...targets(exports, 'exports')];
}

export function exportFacts(library) {
  return Object.entries(library).map(([name, value]) => `${name}: ${typeof value}`);
}

/** As JSON has it, with typed arrays as lists. */
export function plain(value) {
  return JSON.parse(JSON.stringify(value, (_, item) => (ArrayBuffer.isView(item) ? [...item] : item)));
}
