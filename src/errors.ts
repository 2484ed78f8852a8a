import { distance } from 'fastest-levenshtein';

/** A fault in what the user supplied. The command line exits with status 2 on it. */
export class InputError extends Error {
  override name = 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `work`, and puts `place` in front of any input error that it raises. */
export function located<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** The message for a name that is not among `known`: the nearest one, or else all of them. */
export function unknownName(kind: string, name: string, known: readonly string[]): string {
  const [nearest] = known
    .map((candidate) => ({ candidate, edits: distance(name.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ edits }) => edits < name.length && edits <= Math.max(2, name.length / 3))
    .sort((a, b) => a.edits - b.edits);
  const hint = nearest ? `Did you mean "${nearest.candidate}"?` : `Choose from: ${known.join(', ')}.`;
  return `unknown ${kind} ${JSON.stringify(name)}. ${hint}`;
}

/** The one of `known` that `name` spells in another letter case, or else `name`. */
export function spelledAs<T>(name: T, known: readonly string[]): T | string {
  if (typeof name !== 'string' || known.includes(name)) return name;
  const alike = known.filter((candidate) => candidate.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : name;
}
