import { positive } from './fields.js';

/** See "Soft modes" in docs/starts.md. A bare 100 would be in hartree, and take every mode. */
export const softFrequency = positive('energy')
  .refine((value) => value < 1, 'must be below 1 hartree. Give its unit, as in 100 cm^-1')
  .optional();

export const softModeKeys = { freezeBelow: softFrequency, dropBelow: softFrequency };
