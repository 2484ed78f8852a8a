import { normals, uniforms } from '../../numerics/random.js';

/** Far above the samplers' purposes, which share the seed. */
const PURPOSES = { noise: 1001, starts: 1002, geometries: 1003 };

export interface RandomSequence {
  uniform(): number;
  normal(): number;
}

/** Random numbers one after another, for the work that the host does once. */
export function randomSequence(seed: number, purpose: keyof typeof PURPOSES): RandomSequence {
  const stream = { seed, point: 0, row: 0 };
  let counter = 0;
  return {
    uniform: () => uniforms(stream, PURPOSES[purpose], counter++)[0],
    normal: () => normals(stream, PURPOSES[purpose], counter++)[0],
  };
}
