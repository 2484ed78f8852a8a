// The geometries in a file of any molecular format, which is known by its content.
import { located } from '../errors.js';
import { ANGSTROM } from '../numerics/constants.js';
import { h5mdStructures } from './h5md.js';
import { isHdf5, readLoadedHdf5 } from './hdf5.js';
import { isInitconds, parseInitconds } from './initconds.js';
import { parseMlatom } from './mlatom.js';
import { isMolden, parseMolden } from './molden.js';
import type { Structure } from './structure.js';
import { readText } from './text.js';
import { parseXyz } from './xyz.js';

/** There is at least one. Of SHARC's initconds it is the equilibrium, since the samples are only starts. */
export function readStructures(path: string): Structure[] {
  if (isHdf5(path)) return readLoadedHdf5(path, h5mdStructures);
  const text = readText(path);
  return located(path, () => {
    if (/^\s*\{/.test(text)) return parseMlatom(text);
    if (isInitconds(text)) return [parseInitconds(text).equilibrium];
    if (isMolden(text)) return [parseMolden(text)];
    return parseXyz(text).map(({ atoms, positions, unreadMotion, lostMotion, state, cell }) => ({
      atoms,
      cell,
      unreadMotion,
      lostMotion,
      state,
      geometry: positions.flat().map((x) => x * ANGSTROM),
    }));
  });
}
