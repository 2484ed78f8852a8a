// Each file of shaders/ makes sense by itself, under every condition.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { findAllRootDecls, findUnboundRefs, visitAst } from 'wesl/core';
import { parseShader } from '#src/gpu/link.js';
import { linkKernel } from '#src/gpu/shader.js';
import { toyKernel } from '../support/gpu.js';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** By their paths within `folder`, without the extension. */
function textsIn(folder, extension) {
  const names = readdirSync(join(ROOT, folder), { recursive: true }).filter((name) =>
    name.endsWith(extension),
  );
  return new Map(
    names.map((name) => [
      name.slice(0, -extension.length).replaceAll(sep, '/'),
      readFileSync(join(ROOT, folder, name), 'utf8'),
    ]),
  );
}

function pathsOf({ segments, finalSegment }, before = []) {
  const path = [...before, ...segments.map(({ name }) => name)];
  return finalSegment.subtrees?.flatMap((tree) => pathsOf(tree, path)) ?? [[...path, finalSegment.name]];
}

function describeFile(path, text) {
  const ast = parseShader(path, text);
  const imports = ast.moduleElem.decls.flatMap(({ kind, imports }) =>
    kind === 'import' ? pathsOf(imports) : [],
  );
  const alone = { allModules: () => [[path, ast]], resolveModule: () => undefined };
  const conditions = new Set();
  visitAst(ast.moduleElem, ({ attribute }) => {
    if (attribute?.kind !== '@if' && attribute?.kind !== '@elif') return;
    visitAst(attribute.param.expression, ({ ident }) => ident && conditions.add(ident.originalName));
  });
  return {
    declared: findAllRootDecls(ast.rootScope).map(({ originalName }) => originalName),
    imports: imports.map((parts) => parts.join('::')),
    foreign: [...new Set(findUnboundRefs(alone).map((ref) => ref.path.join('::')))],
    fromFiles: imports
      .filter(([first]) => first === 'package')
      .map((parts) => ({ file: parts.slice(1, -1).join('/'), name: parts.at(-1) })),
    conditions: [...conditions],
  };
}

const FILES = new Map(
  [...textsIn('shaders', '.wgsl')].map(([path, text]) => [path, describeFile(path, text)]),
);
const HOST = [...textsIn('src', '.ts').values()].join('\n');
const isSetByHost = (name) => new RegExp(`\\b${name}\\b`).test(HOST);

const BELOW_TASKS = ['lib', 'ensemble', 'models'];
/** What a folder may import from beside itself, if that is not `BELOW_TASKS`. */
const LAYERS = { lib: [], ensemble: ['lib'], models: ['lib'], diffraction: [...BELOW_TASKS, 'sample'] };

/** What `find` objects to in each file, as "file: fault". */
function faults(find) {
  return [...FILES].flatMap(([path, file]) =>
    find(file, path.split('/')[0]).map((fault) => `${path}: ${fault}`),
  );
}

test('a shader file imports every name that it does not declare, and no other', () => {
  expect(FILES.get('lib/jacobi').foreign).toContain('constants::STATES');
  expect(faults(({ imports, foreign }) => foreign.filter((name) => !imports.includes(name)))).toEqual([]);
  expect(faults(({ imports, foreign }) => imports.filter((name) => !foreign.includes(name)))).toEqual([]);
});

test('a shader file imports what exists, from its own folder or below', () => {
  const isReachable = ({ file, name }, folder) =>
    FILES.get(file)?.declared.includes(name) &&
    [folder, ...(LAYERS[folder] ?? BELOW_TASKS)].includes(file.split('/')[0]);
  const wrong = ({ fromFiles }, folder) =>
    fromFiles.filter((one) => !isReachable(one, folder)).map(({ name }) => name);
  expect(faults(wrong)).toEqual([]);
});

// A misspelt condition would be false, without a word.
test('a shader file tests only conditions that the host knows', () => {
  expect(FILES.get('dynamics/kernel').conditions).toEqual(['BATH']);
  expect(faults(({ conditions }) => conditions.filter((name) => !isSetByHost(name)))).toEqual([]);
});

test('no shader files import each other in a ring', () => {
  const left = new Map([...FILES].map(([path, { fromFiles }]) => [path, fromFiles.map(({ file }) => file)]));
  const isLeaf = (path) => !left.get(path).some((file) => left.has(file));
  for (let leaf; (leaf = [...left.keys()].find(isLeaf));) left.delete(leaf);
  expect([...left.keys()]).toEqual([]);
});

test('the reference reads only constants and settings that the host knows', () => {
  const read = [...textsIn('fallback', '.ts').values()].flatMap((text) =>
    [...text.matchAll(/\b(?:conditions|counts|scalars|lists)\.(\w+)\b/g)].map(([, name]) => name),
  );
  expect(read).toEqual(expect.arrayContaining(['REVERSES_FRUSTRATED', 'mappingScale']));
  expect(read.filter((name) => !isSetByHost(name))).toEqual([]);
});

describe('linking', () => {
  const functionsOf = (constants) =>
    linkKernel({ ...kernel, shader: { ...kernel.shader, constants } }).match(/(?<=fn )\w+/g);
  const kernel = toyKernel({ start: '@if(WAVES) row.value = sine(f32(constants::COUNT));' });

  test('takes what the conditions reach, and nothing else', () => {
    expect(functionsOf({ WAVES: true, COUNT: 4 })).toEqual(expect.arrayContaining(['sine', 'turn_by']));
    expect(functionsOf({ WAVES: true, COUNT: 4 })).not.toContain('cosine');
    expect(functionsOf({})).not.toContain('sine');
  });

  test('names a constant that the host left out', () => {
    expect(() => functionsOf({ WAVES: true })).toThrow(/'COUNT'/);
  });
});
