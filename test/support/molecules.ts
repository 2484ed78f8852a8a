import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeOutputs } from '#src/formats/atomic.js';
import { run } from '#src/index.js';
import { checked } from '#src/job/keys/fields.js';
import { moleculeSchema, readMolecule } from '#src/job/model/molecule.js';
import { presenterOf } from '#src/job/tasks.js';
import { ROOT, scratchFolder } from './cli.js';

export const PYRAZINE = { file: join(ROOT, 'examples/pyrazine/LVC.template') };

export function written(name, content, folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** The key `molecule`, for a file with this content and a name that says nothing. */
export function moleculeIn(content, keys = {}) {
  return readMolecule(checked(moleculeSchema, { file: written('molecule', content), ...keys }));
}

/** Runs a job and saves its data files. `path` gives the place of one. */
export async function saved(job, backend = 'cpu') {
  const [result, folder] = [await run(job, { backend, threads: 1 }), scratchFolder()];
  writeOutputs(folder, await (await presenterOf(result)).files(result));
  return { result, folder, path: (name) => join(folder, name) };
}

export function mean(values) {
  return values.reduce((a, b) => a + b) / values.length;
}

/** The same content as people save it. */
export const RESAVED = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  tabs: (text) => text.replace(/ +/g, '\t'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}`,
  'D exponents': (text) => text.replace(/\d\.\d+/g, '$&D+00'),
  'upper case': (text) => text.toUpperCase(),
  'lower case': (text) => text.toLowerCase(),
  'atomic numbers': (text) => text.replace(/^[HCN] /gm, (symbol) => `${{ H: 1, C: 6, N: 7 }[symbol[0]]} `),
  'no last line end': (text) => text.trimEnd(),
};
