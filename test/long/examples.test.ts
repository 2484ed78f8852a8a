import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { readJobFile } from '#src/formats/job.js';
import { hopswarm, node, ROOT, scratchFolder } from '../support/cli.js';

function filesIn(folder, extension) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));
}

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const blocks = (path, language) =>
  [...read(path).matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);

const EXAMPLES = filesIn('examples', '.yaml');
const PAGES = ['README.md', ...filesIn('docs', '.md')];

// Those that need other programs are run by the system tests, and those that take minutes are cut short.
test.each(EXAMPLES.filter((path) => !/engines|long/.test(path)))('%s runs without a warning', (path) => {
  const fewer =
    typeof readJobFile(join(ROOT, path)).trajectories === 'number' ? ['--set', 'trajectories=256'] : [];
  const { stdout, stderr } = hopswarm(['run', path, '--json', ...fewer]);
  expect(JSON.parse(stdout || '{}').warnings, stderr).toEqual([]);
});

test.each([
  ['fmo.yaml', ['trajectories=8', 'until.time=20 fs']],
  ['stretched-no2.yaml', ['starts=1', 'walkers=32', 'warmup=0', 'steps=20']],
])('examples/long/%s gets under way', (name, settings) => {
  const { stdout, stderr } = hopswarm([
    'run',
    `examples/long/${name}`,
    '--json',
    ...settings.flatMap((one) => ['--set', one]),
  ]);
  expect(JSON.parse(stdout || '{}').points, stderr).toHaveLength(1);
});

test.each(PAGES.filter((path) => blocks(path, 'ts').length > 0))(
  'the programs of %s run, and end by themselves',
  (path) => {
    for (const program of blocks(path, 'ts')) {
      const script = ts.transpile(program, { target: ts.ScriptTarget.ES2022 });
      const { status, stderr } = node(['--input-type=module', '--eval', script]);
      expect([status, stderr]).toEqual([0, '']);
    }
  },
);

test('the method that docs/architecture.md shows is the one in the code', () => {
  const page = 'docs/architecture.md';
  const code = ['src/tasks/dynamics/methods', 'shaders/dynamics/methods', 'fallback/dynamics/methods']
    .flatMap((folder) => [...filesIn(folder, '.ts'), ...filesIn(folder, '.wgsl')])
    .map(read);
  const unindented = (text) => text.replace(/^ +/gm, '');
  const excerpts = [...blocks(page, 'typescript'), ...blocks(page, 'wgsl')].flatMap((text) =>
    text.split('// …\n\n'),
  );
  expect(excerpts.length).toBeGreaterThan(3);
  for (const excerpt of excerpts)
    expect(
      code.some((text) => unindented(text).includes(unindented(excerpt))),
      excerpt,
    ).toBe(true);
});

const COMMANDS = blocks('README.md', 'sh').flatMap((text) =>
  [...text.matchAll(/^npx hopswarm ([^#\n]*)/gm)].map(([, line]) => line.trim()),
);

test.each(COMMANDS)("the README's hopswarm %s runs", (line) => {
  const words = line.split(' ').map((word) => (word.startsWith('examples/') ? join(ROOT, word) : word));
  const { status, stderr } = hopswarm(words, { cwd: scratchFolder() });
  expect(status, stderr).toBe(0);
});

test.each(PAGES)('the links of %s lead somewhere', (path) => {
  for (const [, file, anchor] of read(path).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
    const target = file ? join(path, '..', file) : path;
    expect(readdirSync(join(ROOT, target, '..')), `${path}: ${file}`).toContain(
      target.replace(/\/$/, '').split('/').at(-1),
    );
    if (!anchor) continue;
    const headings = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
    expect(headings, `${path}: ${file}#${anchor}`).toContain(anchor);
  }
});

test('the JSON Schema is that of the types, takes every example, and refuses a misspelt key', () => {
  const fresh = join(scratchFolder(), 'job.schema.json');
  expect(node(['scripts/schema.js', fresh]).stderr).toBe('');
  expect(read('job.schema.json'), 'run "npm run schema"').toBe(readFileSync(fresh, 'utf8'));
  const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(read('job.schema.json')));
  const jobs = EXAMPLES.map((path) => readJobFile(join(ROOT, path)));
  expect(EXAMPLES.filter((_, n) => !validate(jobs[n]))).toEqual([]);
  expect(jobs.filter((job) => validate({ ...job, sead: 1 }))).toEqual([]);
});
