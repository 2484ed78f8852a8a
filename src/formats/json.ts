import { z } from 'zod';
import { InputError, messageOf } from '../errors.js';

/** JSON as Python writes it too: a bare NaN or Infinity becomes null. */
export function parseJson(text: string): unknown {
  const strict = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g, (token) =>
    token.startsWith('"') ? token : 'null',
  );
  try {
    return JSON.parse(strict);
  } catch (error) {
    const at = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? NaN);
    if (at >= strict.trimEnd().length || /end of JSON/.test(messageOf(error)))
      throw new InputError('it is not JSON, or is cut short: it ends too soon');
    const line = Number.isNaN(at) ? '' : `line ${strict.slice(0, at).split('\n').length}: `;
    throw new InputError(`${line}it is not JSON: ${messageOf(error)}`);
  }
}

/** A document of another program, or else the path to its first fault. */
export function parseWithSchema<T>(schema: z.ZodType<T>, document: unknown): T {
  const { data, error } = schema.safeParse(document);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new InputError([z.core.toDotPath(path), message].filter(Boolean).join(': '));
}
