import { z } from 'zod';
import { exists, resolvePath, sizeOfFile } from '../formats/disk.js';
import { hasHdf5Name, isHdf5, loadHdf5 } from '../formats/hdf5.js';
import { warnOfTruncation } from '../formats/reads.js';
import { checked, choice, mapping } from './keys/fields.js';
import { withWarnings } from './result.js';
import type { PreparedJob } from './task.js';
import { DEFAULT_TASK, TASK_NAMES, TASKS } from './tasks.js';

const anyJob = mapping(z.unknown(), 'a group of keys, such as model, method and initial');

function namesHdf5(value: unknown, folder: string, key = ''): boolean {
  if (typeof value === 'string') {
    const path = ['file', 'molecule'].includes(key) ? resolvePath(folder, value) : undefined;
    return (
      hasHdf5Name(value) || (path !== undefined && exists(path) && Boolean(sizeOfFile(path)) && isHdf5(path))
    );
  }
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.entries(value).some(([name, one]) => namesHdf5(one, folder, name))
  );
}

function withWarningsInResults(prepared: PreparedJob, warnings: string[]): PreparedJob {
  const { sharding } = prepared;
  return {
    ...prepared,
    run: async (context) => withWarnings(warnings, await prepared.run(context)),
    sharding: sharding && {
      ...sharding,
      run: async (shard, context) => withWarnings(warnings, await sharding.run(shard, context)),
      merge(shards) {
        const { result, snapshot } = sharding.merge(shards);
        return { result: withWarnings(warnings, result), snapshot };
      },
    },
  };
}

/** Checks a job and reads its files, before anything runs. Its paths count from `folder`. */
export async function prepareJob(document: unknown, folder = '.'): Promise<PreparedJob> {
  const given = checked(anyJob, document);
  const name = checked(choice('task', TASK_NAMES).default(DEFAULT_TASK), given.task, ['task']);
  const task = await TASKS[name].task();
  // A schema cannot wait for the library.
  if (namesHdf5([given.model, given.initial], folder)) await loadHdf5();
  const { value, warnings } = await warnOfTruncation(() => task.prepare(given, folder));
  return warnings.length > 0 ? withWarningsInResults(value, warnings) : value;
}
