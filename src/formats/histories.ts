// The trajectories that MLatom or mudslide left in files or folders.
import { extname, join, parse, resolve } from 'node:path';
import { InputError, located } from '../errors.js';
import { isFolder, namesIn, readBytes } from './disk.js';
import { h5mdHistory } from './h5md.js';
import { hasEntry, hasHdf5Name, isHdf5, readHdf5 } from './hdf5.js';
import { parseMlatomHistory } from './mlatom.js';
import { isMudslideIndex, readMudslideHistory } from './mudslide.js';
import type { StateHistory } from './structure.js';
import { decodeText, readText } from './text.js';

export interface NamedHistory extends StateHistory {
  path: string;
  program: 'MLatom' | 'mudslide';
}

async function isTrajectory(path: string): Promise<boolean> {
  if (hasHdf5Name(path)) return readHdf5(path, (root) => hasEntry(root, 'particles'));
  // Not by `readText`: how the folder's other files end is of no concern.
  const text = (): string => decodeText(readBytes(path));
  if (/\.json$/i.test(path)) return /^\s*\{\s*"steps"/.test(text());
  return /\.ya?ml$/i.test(path) && isMudslideIndex(text());
}

/** One that was saved in two formats counts once. */
async function trajectoriesIn(folder: string): Promise<string[]> {
  const found = new Map<string, string>();
  for (const name of namesIn(folder).sort(new Intl.Collator('en', { numeric: true }).compare)) {
    const [path, stem] = [join(folder, name), name.slice(0, name.length - extname(name).length)];
    if (!found.has(stem) && !isFolder(path) && (await isTrajectory(path))) found.set(stem, path);
  }
  if (found.size > 0) return [...found.values()];
  throw new InputError(`${folder} holds no result.json, and no trajectory of MLatom or mudslide`);
}

async function readHistory(path: string): Promise<NamedHistory> {
  if (isHdf5(path)) return { path, program: 'MLatom', ...(await readHdf5(path, h5mdHistory)) };
  const text = readText(path);
  if (isMudslideIndex(text)) return { path, program: 'mudslide', ...(await readMudslideHistory(path)) };
  if (/^\s*\{/.test(text))
    return { path, program: 'MLatom', ...located(path, () => parseMlatomHistory(text)) };
  throw new InputError(
    `${path} is neither a trajectory of MLatom nor the index of one of mudslide, such as traj-0.yaml. Or name the folder`,
  );
}

export async function readHistories(places: readonly string[]): Promise<NamedHistory[]> {
  const histories = new Map<string, NamedHistory>();
  for (const place of places) {
    for (const path of isFolder(place) ? await trajectoriesIn(place) : [place]) {
      const history = await readHistory(path);
      const back = history.time.findIndex((now, n) => !(now >= (history.time[n - 1] ?? -Infinity)));
      if (back >= 0)
        throw new InputError(`${path}: its time goes back at frame ${back}. It may hold two runs`);
      histories.set(resolve(path), history);
    }
  }
  return [...histories.values()];
}

/** A trajectory that was saved in two formats counts once. */
export function withoutDuplicates(histories: readonly NamedHistory[]): NamedHistory[] {
  const keyOf = ({ path, activeState }: NamedHistory): string =>
    `${resolve(parse(path).dir, parse(path).name)} ${activeState.join()}`;
  return [...new Map(histories.map((history) => [keyOf(history), history])).values()];
}
