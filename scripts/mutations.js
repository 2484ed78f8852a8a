// Plants the errors listed in test/mutations/, one at a time, and checks that the tests notice each on both backends.
//
//   node scripts/mutations.js [--check] [words of a name]
//
// An entry is { name, tests, only, edits }. `tests` is a file or a list of files, and the optional `only` is a pattern
// for the names of their tests. Each edit is [file, old text, new text]. `--check` only looks for the old texts.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const BACKENDS = ['webgpu', 'cpu'];
const NOT_COPIED = ['.git', 'node_modules', 'results'];

// Without the global setup, which would run tsc for every mutation.
const CONFIG = `import config from './vitest.config.js';
export default { ...config, test: { ...config.test, globalSetup: [] } };`;

async function loadMutations(words) {
  const folder = join(ROOT, 'test/mutations');
  const lists = await Promise.all(
    fs.readdirSync(folder).map((file) => import(pathToFileURL(join(folder, file)))),
  );
  return lists
    .flatMap((list) => list.default ?? [])
    .filter(({ name }) => words.every((word) => name.toLowerCase().includes(word.toLowerCase())));
}

function staleEdits({ name, edits }) {
  return edits.flatMap(([file, old]) => {
    if (!fs.existsSync(join(ROOT, file))) return [`${name}: there is no ${file}`];
    const count = fs.readFileSync(join(ROOT, file), 'utf8').split(old).length - 1;
    return count === 1 ? [] : [`${name}: ${file} has ${JSON.stringify(old)} ${count} times, not once`];
  });
}

function copyProject(copy) {
  for (const name of fs.readdirSync(ROOT).filter((name) => !NOT_COPIED.includes(name)))
    fs.cpSync(join(ROOT, name), join(copy, name), { recursive: true, dereference: true });
  fs.symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  fs.writeFileSync(join(copy, 'mutations.config.js'), CONFIG);
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { cwd: copy, stdio: 'inherit' });
}

/** Returns a function that undoes the edits. */
function plant(copy, edits) {
  const originals = new Map();
  const write = (file, text) => {
    const path = join(copy, file);
    if (!originals.has(path)) originals.set(path, fs.readFileSync(path));
    fs.writeFileSync(path, text);
  };
  const compilerOptions = { target: 'ES2023', module: 'ESNext', verbatimModuleSyntax: true };
  for (const [file, old, replacement] of edits) {
    const text = fs.readFileSync(join(copy, file), 'utf8').replace(old, () => replacement);
    write(file, text);
    if (file.endsWith('.ts'))
      write(
        join('dist', file.replace(/ts$/, 'js')),
        ts.transpileModule(text, { compilerOptions }).outputText,
      );
  }
  return () => originals.forEach((text, path) => fs.writeFileSync(path, text));
}

/** The tests that ran, as vitest reports them. */
function runTests(copy, files, only = '') {
  const report = join(copy, 'report.json');
  fs.rmSync(report, { force: true });
  const options = ['--config=mutations.config.js', '--no-cache', '--maxWorkers=1', '--reporter=json'];
  const { stderr } = spawnSync(
    process.execPath,
    ['node_modules/vitest/vitest.mjs', 'run', ...files, ...options, `--outputFile=${report}`, '-t', only],
    { cwd: copy, encoding: 'utf8' },
  );
  if (!fs.existsSync(report)) throw new Error(`vitest wrote no report:\n${stderr}`);
  return JSON.parse(fs.readFileSync(report, 'utf8'))
    .testResults.flatMap((file) => file.assertionResults)
    .filter(({ status }) => status === 'passed' || status === 'failed');
}

/** Why the error does not count as caught. A shader that fails to compile says nothing about the tests. */
function misses(results) {
  return BACKENDS.flatMap((backend) => {
    const own = results.filter(({ ancestorTitles }) => ancestorTitles.join(' ').includes(backend));
    const failures = own.flatMap(({ failureMessages }) => failureMessages);
    if (failures.some((message) => message.startsWith('AssertionError'))) return [];
    if (own.length === 0) return [`no test ran on ${backend}`];
    return [
      failures.length === 0 ? `passes on ${backend}` : `breaks ${backend}: ${failures[0].slice(0, 300)}`,
    ];
  });
}

/** Returns the number caught. */
function plantAll(copy, mutations) {
  // A test that fails anyway would seem to catch everything.
  const files = new Set(mutations.flatMap(({ tests }) => tests));
  const pattern = mutations.every(({ only }) => only) ? mutations.map(({ only }) => only).join('|') : '';
  const failing = runTests(copy, [...files], pattern).find(({ status }) => status === 'failed');
  if (failing) throw new Error(`"${failing.fullName}" fails with no error planted`);
  let caught = 0;
  for (const { name, tests, only, edits } of mutations) {
    const undo = plant(copy, edits);
    const reasons = misses(runTests(copy, [tests].flat(), only));
    undo();
    if (reasons.length === 0) caught++;
    console.log(reasons.length === 0 ? `caught  ${name}` : `MISSED  ${name} (${reasons.join('; ')})`);
  }
  return caught;
}

const { values, positionals } = parseArgs({
  options: { check: { type: 'boolean' } },
  allowPositionals: true,
});
const mutations = await loadMutations(positionals);
const problems = mutations.length === 0 ? ['No mutation has such a name.'] : mutations.flatMap(staleEdits);
if (problems.length > 0) {
  console.error(problems.join('\n'));
  process.exitCode = 1;
} else if (values.check) {
  console.log(`All ${mutations.length} mutations apply.`);
} else {
  const copy = fs.mkdtempSync(join(tmpdir(), 'hopswarm-mutations-'));
  try {
    copyProject(copy);
    const caught = plantAll(copy, mutations);
    console.log(`Caught ${caught} of ${mutations.length}.`);
    if (caught < mutations.length) process.exitCode = 1;
  } finally {
    fs.rmSync(copy, { recursive: true });
  }
}
