// The keys of engines that start a program: its command line, and what it may use.
import { z } from 'zod';
import { InputError } from '../../../errors.js';
import { exists } from '../../../formats/disk.js';
import { converted, list, mustBe, quantity, whole } from '../../keys/fields.js';
import { filePath } from '../../keys/files.js';

/** The most that a timer can wait, about 24 days. */
const MOST_SECONDS = 2e6;

const word = z
  .union([z.string(), z.number()], mustBe('a word'))
  .transform(String)
  .refine((text) => !text.includes('\0'), mustBe('a word'));

/** Programs run in scratch folders, so a word that names a file beside the job becomes its full path. */
export function withPaths(words: string[], startsWithProgram = false): string[] {
  return words.map((text, n) => {
    const isProgram = startsWithProgram && n === 0;
    if (!(isProgram ? /[\\/]/ : /\w\.\w|[\\/]/).test(text)) return text;
    const path = filePath.parse(text);
    return isProgram || exists(path) ? path : text;
  });
}

export const command = converted<string[]>((value) => {
  if (typeof value === 'string' && /\s/.test(value) && !exists(filePath.parse(value)))
    throw new InputError('no shell reads it, so give a list of words, such as [python3, engine.py]');
  const words = list(word, 'a list of words, such as [python3, engine.py]');
  return z
    .preprocess(() => (typeof value === 'string' ? [value] : value), words)
    .transform((all) => withPaths(all, true));
});

export const words = z.array(word, mustBe('a list of words')).default([]);

export const limits = {
  maxSeconds: quantity('pure number')
    .refine(
      (seconds) => seconds > 0 && seconds <= MOST_SECONDS,
      mustBe(`above 0 and at most ${MOST_SECONDS}`),
    )
    .default(3600),
  threads: whole(1, 1024).default(1),
};
