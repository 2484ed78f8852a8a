// Libraries that most jobs never use, from code that cannot wait for an import. Each costs tens of milliseconds to load.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export function linearAlgebra(): typeof import('ml-matrix') {
  return require('ml-matrix') as typeof import('ml-matrix');
}

export function csvParser(): typeof import('csv-parse/sync') {
  return require('csv-parse/sync') as typeof import('csv-parse/sync');
}

export function chemicalElements(): typeof import('chemical-elements') {
  return require('chemical-elements') as typeof import('chemical-elements');
}

export function fourierTransform(): typeof import('fft.js') {
  return require('fft.js') as typeof import('fft.js');
}
