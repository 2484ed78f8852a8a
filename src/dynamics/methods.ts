import type { Settings } from '../ensemble/backend.js';
import { count, real, type Field } from '../ensemble/fields.js';

export interface FsshOptions {
  name: 'fssh';
  /** One random threshold for each attempt to hop, or a random number at every step. */
  hopping: 'cumulative' | 'instantaneous';
  /** What a frustrated hop does to the motion along the coupling. */
  frustrated: 'keep' | 'reverse';
  /** Thresholds for every trajectory's first attempts, in place of random ones. */
  thresholds?: number[];
}

export interface EhrenfestOptions {
  name: 'ehrenfest';
}

export type MethodOptions = FsshOptions | EhrenfestOptions;

/** What a method adds to the shared step. Its shader and its reference are named for it, under dynamics/. */
export interface Method {
  /** Whether it has an active state, and so draws random numbers. */
  hops: boolean;
  columns: Field[];
  /** Options that change the code. The shader and the reference both get them. */
  constants: Record<string, number | boolean>;
  settingFields: Field[];
  settings: Settings;
}

function fssh({ hopping, frustrated, thresholds = [] }: FsshOptions): Method {
  return {
    hops: true,
    columns: [count('activeState'), count('hops'), count('frustratedHops'), real('hopMargin')],
    constants: {
      GIVEN_THRESHOLDS: thresholds.length,
      CUMULATIVE: hopping === 'cumulative',
      REVERSES_FRUSTRATED: frustrated === 'reverse',
    },
    settingFields: [real('givenMargin', thresholds.length)],
    settings: {
      givenMargin: thresholds.map((zeta) => zeta / (1 - zeta)),
    },
  };
}

export function describeMethod(options: MethodOptions): Method {
  switch (options.name) {
    case 'fssh':
      return fssh(options);
    case 'ehrenfest':
      return { hops: false, columns: [], constants: {}, settingFields: [], settings: {} };
  }
}
