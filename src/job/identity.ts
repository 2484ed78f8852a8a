// Whether a saved run is of the same job: the same resolved keys, and files with the same contents.
import { InputError } from '../errors.js';
import { fileDigest } from '../formats/digest.js';
import { folderOf } from '../formats/disk.js';
import { watchReads } from '../formats/reads.js';
import type { SavedRun } from '../formats/saved.js';
import { isRecord } from './keys/fields.js';
import { prepareJob } from './prepare.js';
import type { PreparedJob } from './task.js';
import { DEFAULT_TASK } from './tasks.js';

export type JobIdentity = Pick<SavedRun, 'job' | 'files'>;

/** The job as JSON has it, with each string put through `change`. */
function withStrings(job: unknown, change: (text: string) => string): JobIdentity['job'] {
  const text = JSON.stringify(job, (_, value: unknown) =>
    typeof value === 'string' ? change(value) : value,
  );
  return JSON.parse(text) as JobIdentity['job'];
}

export interface JobWithInputs extends PreparedJob {
  /** The files that were read to prepare it. */
  inputFiles: Iterable<string>;
}

/** As `prepareJob`, for a job whose identity may be wanted. */
export async function prepareWithInputs(document: unknown, folder?: string): Promise<JobWithInputs> {
  const inputFiles = new Set<string>();
  return Object.assign(await watchReads(inputFiles, () => prepareJob(document, folder)), { inputFiles });
}

/** A resolved job has its paths in full, which finds the files that it only opens later, such as a module. */
export function identityOf(prepared: JobWithInputs): JobIdentity {
  const files: JobIdentity['files'] = {};
  const note = (text: string): string => {
    const digest = Object.hasOwn(files, text) ? undefined : fileDigest(text);
    if (digest) files[text] = digest;
    return text;
  };
  for (const path of prepared.inputFiles) note(path);
  return { job: withStrings(prepared.job, note), files };
}

function shown(value: unknown): string {
  const text = JSON.stringify(value) ?? 'absent';
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function firstDifference(
  there: unknown,
  here: unknown,
  ignored: readonly string[],
  path = '',
): string | undefined {
  if (there === here || ignored.includes(path)) return undefined;
  const areLists = Array.isArray(there) && Array.isArray(here) && there.length === here.length;
  if (!areLists && !(isRecord(there) && isRecord(here)))
    return `${path} is ${shown(there)} there, and ${shown(here)} here`;
  const [a, b] = [there, here] as Record<string, unknown>[];
  for (const key of new Set([...Object.keys(b), ...Object.keys(a)])) {
    const inner = areLists ? `${path}[${key}]` : path ? `${path}.${key}` : key;
    const difference = firstDifference(a[key], b[key], ignored, inner);
    if (difference) return difference;
  }
  // The order of the axes numbers the points.
  const isReordered = path === 'sweep' && String(Object.keys(a)) !== String(Object.keys(b));
  return isReordered ? 'the keys of sweep are in another order' : undefined;
}

/** How the job of a saved run differs from `current`, in words, if it does. */
export async function differenceFrom(
  saved: JobIdentity,
  current: JobIdentity,
  ignored: readonly string[] = [],
): Promise<string | undefined> {
  // A file may have moved, but not changed.
  const byDigest = new Map(Object.entries(current.files).map(([path, digest]) => [digest, path]));
  const paths = new Map<string, string>();
  for (const [path, digest] of Object.entries(saved.files)) {
    const now = path in current.files ? path : byDigest.get(digest);
    if (!now || current.files[now] !== digest)
      return `it read ${path}, which ${now ? 'has changed' : 'this job does not'}`;
    paths.set(path, now);
  }
  const [matched, present] = [new Set(paths.values()), Object.keys(current.files)];
  if (present.length > paths.size) return `it did not read ${present.find((path) => !matched.has(path))}`;

  // A job may name the folder in place of the files.
  const folders = new Map([...paths].map(([then, now]) => [folderOf(then), folderOf(now)]));
  const job = withStrings(saved.job, (text) => paths.get(text) ?? folders.get(text) ?? text);
  const difference = firstDifference(job, current.job, ignored);
  if (!difference) return undefined;
  try {
    // An earlier release knew fewer keys. Resolving its job again gives them their defaults.
    return firstDifference(withStrings((await prepareJob(job)).job, String), current.job, ignored);
  } catch (error) {
    if (error instanceof InputError) return difference;
    throw error;
  }
}

/** A job without a seed takes that of the run which it goes on from. */
export function withSeedOf(saved: JobIdentity | undefined, document: unknown): unknown {
  if (saved?.job.seed === undefined || !isRecord(document)) return document;
  const isSameTask = (document.task ?? DEFAULT_TASK) === saved.job.task;
  return isSameTask ? { ...document, seed: document.seed ?? saved.job.seed } : document;
}
