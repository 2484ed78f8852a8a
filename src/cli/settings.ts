import { InputError, located } from '../errors.js';
import { parseYaml } from '../formats/job.js';
import { isRecord } from '../job/keys/fields.js';
import { valueAt, withValue } from '../job/keys/paths.js';
import { taskEntryOf } from '../job/tasks.js';

/** Applies each `key.path=value`, whose value is YAML. Setting a swept key takes it out of the sweep. */
export function applySettings(document: unknown, settings: readonly string[]): unknown {
  return settings.reduce((job, setting) => {
    const [, path, text] = /^\s*([^=]+?)\s*=(.*)$/s.exec(setting) ?? [];
    if (path === undefined)
      throw new InputError(`--set takes key.path=value, not ${JSON.stringify(setting)}`);
    const value = located(`--set ${path}`, () => parseYaml(text));
    // An empty value removes the key.
    const changed = withValue(job, path, value ?? undefined, taskEntryOf(job)?.shortForms);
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
