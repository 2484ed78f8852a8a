import { InputError, located } from '../errors.js';
import { parseYaml } from '../formats/job.js';
import { isRecord } from '../job/keys/fields.js';
import { valueAt, withValue } from '../job/keys/paths.js';
import { taskEntryOf } from '../job/tasks.js';

/** Without the keys that are undefined, and without the groups that were made only to hold one. */
function withoutRemoved(after: unknown, before: unknown): unknown {
  if (after === before) return after;
  const old = (key: string | number): unknown => (before as Record<string, unknown> | undefined)?.[key];
  if (Array.isArray(after)) return after.map((entry, n) => withoutRemoved(entry, old(n)));
  if (!isRecord(after)) return after;
  const kept = Object.entries(after)
    .map(([key, entry]) => [key, withoutRemoved(entry, old(key))] as const)
    .filter(([, entry]) => entry !== undefined);
  return kept.length === 0 && before === undefined ? undefined : Object.fromEntries(kept);
}

/** Applies each `key.path=value`, whose value is YAML. Setting a swept key takes it out of the sweep. */
export function applySettings(document: unknown, settings: readonly string[]): unknown {
  return settings.reduce((job, setting) => {
    const [, path, text] = /^\s*([^=]+?)\s*=(.*)$/s.exec(setting) ?? [];
    if (path === undefined)
      throw new InputError(`--set takes key.path=value, not ${JSON.stringify(setting)}`);
    const value = located(`--set ${path}`, () => parseYaml(text));
    const set = withValue(job, path, value ?? undefined, taskEntryOf(job)?.shortForms);
    // An empty value removes the key.
    const changed = value === undefined || value === null ? withoutRemoved(set, job) : set;
    if (!isRecord(changed) || !isRecord(changed.sweep)) return changed;
    const isSet = (swept: string): boolean =>
      swept === path ||
      (swept.startsWith(`${path}.`) && valueAt(value, swept.slice(path.length + 1)) !== undefined);
    const kept = Object.entries(changed.sweep).filter(
      ([swept, values]) => values !== undefined && !isSet(swept),
    );
    return { ...changed, sweep: Object.fromEntries(kept) };
  }, document);
}
