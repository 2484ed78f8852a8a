import { classical } from './classical.js';
import { evenSampling } from './even-sampling.js';
import { afssh, fssh } from './fssh.js';
import { lzbl } from './lzbl.js';
import { mash, multistateMash } from './mash.js';
import { ehrenfest, spinMapping } from './mean-field.js';
import type { Method, MethodContext } from './method.js';
import { rpmd } from './rpmd.js';

/** Each has a shader and a reference of its name, under dynamics/. */
const METHODS = {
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
};

/** The name of a method's shader and reference. */
export function moduleOf({ name }: MethodOptions): keyof typeof METHODS {
  return name === 'trpmd' ? 'rpmd' : name;
}

export type MethodOptions = Parameters<(typeof METHODS)[keyof typeof METHODS]>[0];

export function describeMethod(options: MethodOptions, context: MethodContext): Method {
  return METHODS[moduleOf(options)](options as never, context);
}

/** Whether it acts on the modes of a bath one by one, and not only through their collective coordinates. */
export function touchesEveryMode(options: MethodOptions): boolean {
  if (options.name === 'classical') return options.thermostat !== undefined || options.remove !== undefined;
  return 'beads' in options || ('rescale' in options && options.rescale === 'velocity');
}
