// Joins the files of shaders/ and what the host supplies into one WGSL program. The files are WESL: WGSL with
// `import` and `@if`. See docs/shaders.md.
import { readFileSync } from 'node:fs';
import { linkRegistry, parseSrcModule, throwOnParseError, type WeslAST } from 'wesl/core';
import type { Shader } from '../ensemble/backend.js';

const FOLDER = new URL('../../../shaders/', import.meta.url);

const parsedFiles = new Map<string, WeslAST>();

/** `path` is under shaders/, without the extension. */
export function parseShader(path: string, src: string): WeslAST {
  const modulePath = `package::${path.replaceAll('/', '::')}`;
  const ast = parseSrcModule({ modulePath, debugFilePath: `${path}.wgsl`, src }, { keepComments: false });
  throwOnParseError(ast);
  return ast;
}

function parsedFile(path: string): WeslAST {
  const ast =
    parsedFiles.get(path) ?? parseShader(path, readFileSync(new URL(`${path}.wgsl`, FOLDER), 'utf8'));
  parsedFiles.set(path, ast);
  return ast;
}

/** The entry points of the file `root`, with all that they use and nothing else. */
export function link(root: string, { modules = {}, generated = {}, constants = {} }: Shader): string {
  const conditions: Record<string, boolean> = {};
  let counts = '';
  for (const [name, value] of Object.entries(constants)) {
    if (typeof value === 'boolean') conditions[name] = value;
    else counts += `const ${name} = ${value}u;\n`;
  }
  const supplied = new Map<string, WeslAST>();
  for (const [name, text] of Object.entries({ ...generated, constants: counts }))
    supplied.set(name, parseShader(`generated/${name}`, text));
  const resolveModule = (name: string): WeslAST | undefined => {
    const path = name.startsWith('package::') ? name.split('::').slice(1).join('/') : modules[name];
    return path === undefined ? supplied.get(name) : parsedFile(path);
  };
  return linkRegistry({ resolver: { resolveModule }, rootModuleName: root, conditions, sourceMap: false })
    .dest.text;
}
