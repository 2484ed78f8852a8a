import type { z } from 'zod';
import { afssh } from './afssh.js';
import { classical } from './classical.js';
import { ehrenfest } from './ehrenfest.js';
import { evenSampling } from './even-sampling.js';
import { fssh } from './fssh.js';
import { lzbl } from './lzbl.js';
import { mash } from './mash.js';
import type { Method } from './method.js';
import { multistateMash } from './multistate-mash.js';
import { rpmd, trpmd } from './rpmd.js';
import { spinMapping } from './spin-mapping.js';

/** By the names that jobs use. */
export const METHODS = {
  fssh,
  afssh,
  'even-sampling': evenSampling,
  lzbl,
  mash,
  'multistate-mash': multistateMash,
  ehrenfest,
  'spin-mapping': spinMapping,
  classical,
  rpmd,
  trpmd,
};

type Methods = typeof METHODS;

export type MethodOptions = z.output<Methods[keyof Methods]['keys']>;

export type MethodObservable = {
  [Name in keyof Methods]: keyof Required<Methods[Name]>['observables'];
}[keyof Methods];

export function methodOf({ name }: MethodOptions): Method<MethodOptions> {
  return METHODS[name];
}

/** Such as "fssh, mash or ehrenfest". */
export function methodsThat(can: (method: Method<MethodOptions>) => unknown): string {
  const names = Object.entries(METHODS).flatMap(([name, method]) => (can(method) ? [name] : []));
  return [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(' or ');
}
