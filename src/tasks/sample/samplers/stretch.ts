// Goodman and Weare's affine-invariant stretch move.
import { real } from '../../../ensemble/fields.js';
import { keysOf } from '../../../job/keys/fields.js';
import { freeDimensions } from '../plan/space.js';
import { aboveOne } from './keys.js';
import type { Sampler } from './sampler.js';

export interface StretchOptions {
  name: 'stretch';
  scale: number;
}

export const stretch: Sampler<StretchOptions> = {
  keys: keysOf('stretch', { scale: aboveOne.default(2) }),
  shader: 'sample/samplers/stretch',
  reference: 'sample/samplers/stretch',
  usesOtherWalkers: true,
  plan: ({ scale }, space) => ({
    settingFields: [real('stretchScale'), real('freeDimensions')],
    settings: { stretchScale: scale, freeDimensions: freeDimensions(space) },
  }),
};
