// Paths into a job, such as initial.momentum or initial.position[1].
import { InputError } from '../../errors.js';
import { checkLimit } from '../../limits.js';
import { isRecord } from './fields.js';

function splitPath(path: string): string[] {
  const [first, ...rest] = path.replace(/\[(\d+)\]/g, '.$1').split('.');
  checkLimit('levels of nesting in a job', 1 + rest.length);
  // The keys of a sweep are paths themselves.
  if (first !== 'sweep' || rest.length === 0) return [first, ...rest];
  const [, swept, part] = /^sweep\.(.*?)(?:\.(from|to|step))?$/s.exec(path) ?? [];
  return part ? [first, swept, part] : [first, swept];
}

function replaced(parent: unknown, keys: readonly string[], value: unknown, path: string): unknown {
  if (keys.length === 0) return value;
  const [key, ...rest] = keys;
  if (Array.isArray(parent) && /^\d+$/.test(key) && Number(key) < parent.length) {
    return (parent as unknown[]).with(Number(key), replaced(parent[Number(key)], rest, value, path));
  }
  const group = parent ?? {};
  if (!isRecord(group) || key === '' || key === '__proto__') {
    throw new InputError(`${JSON.stringify(path)} names nothing in the job: there is no place for "${key}"`);
  }
  return { ...group, [key]: replaced(Object.hasOwn(group, key) ? group[key] : undefined, rest, value, path) };
}

type ShortForms = Readonly<Record<string, string>>;

/** For each key at which a lone string is short for a group, the key that the string has there. */
const SHORT_FORMS: ShortForms = { model: 'name', method: 'name', sampler: 'name', molecule: 'file' };

/** Writes out the short forms, so that a path such as `model.mass` has a group of keys to go into. */
function withGroups(document: Record<string, unknown>, ownShortForms?: ShortForms): Record<string, unknown> {
  const groups = Object.entries({ ...SHORT_FORMS, ...ownShortForms })
    .filter(([key]) => typeof document[key] === 'string')
    .map(([key, inner]): [string, unknown] => [key, { [inner]: document[key] }]);
  return { ...document, ...Object.fromEntries(groups) };
}

/** A copy of `document` with `value` at `path`. `ownShortForms` are those that only its task has. */
export function withValue(
  document: unknown,
  path: string,
  value: unknown,
  ownShortForms?: ShortForms,
): unknown {
  return replaced(
    isRecord(document) ? withGroups(document, ownShortForms) : document,
    splitPath(path),
    value,
    path,
  );
}

export function valueAt(document: unknown, path: string): unknown {
  return splitPath(path).reduce(
    (parent, key) => (parent as Record<string, unknown> | undefined)?.[key],
    document,
  );
}
