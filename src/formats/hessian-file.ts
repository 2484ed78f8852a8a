// A Cartesian Hessian in a file without a geometry, in atomic units: `$hessian` of xtb and Turbomole, or NWChem's .hess.
import { InputError, located } from '../errors.js';
import { checkLimit } from '../limits.js';
import { times } from '../numerics/numbers.js';
import { fromTriangle } from './logs.js';
import { readStructureText } from './structure-text.js';
import { hessianElements } from './turbomole.js';
import { checkLastNumber, parseNumber } from './words.js';

export function isHessianGroup(text: string): boolean {
  return /^[ \t]*\$hessian\b/im.test(text);
}

/** `isOfMixtures` says that its program takes the mean mass of an element's isotopes. */
export function readHessian(path: string, atoms: number): { matrix: number[][]; isOfMixtures: boolean } {
  const size = 3 * atoms;
  located(path, () => checkLimit('coordinates in a Hessian', size));
  const text = readStructureText(path, (start, bytes) => {
    if (bytes > 100 * size * size + start.length)
      throw new InputError(`it is too large for the Hessian of ${atoms} atoms`);
  });
  return located(path, () => {
    if (/\$orca_hessian_file/i.test(text))
      throw new InputError("ORCA's .hess has its own geometry: name it as the file");
    const isOfMixtures = isHessianGroup(text);
    if (/\S$/.test(text) && !/\$end$/i.test(text)) checkLastNumber(text.slice(-80).split(/\s+/).slice(-2));
    const values = isOfMixtures
      ? hessianElements(text)
      : (text.match(/\S+/g) ?? []).map((word) => parseNumber(word));
    if (values.length === size * size)
      return { matrix: times(size, (i) => values.slice(i * size, (i + 1) * size)), isOfMixtures };
    const triangle = (size * (size + 1)) / 2;
    if (values.length === triangle && !isOfMixtures)
      return { matrix: fromTriangle(values, size), isOfMixtures };
    throw new InputError(
      `it has ${values.length} numbers, and the Hessian of ${atoms} atoms has ${size * size}${isOfMixtures ? '' : `, or ${triangle} in its lower triangle`}`,
    );
  });
}
