// The units in which a report of dynamics shows what the result holds in atomic units.
import { valueAt } from '../../../job/keys/paths.js';
import { timeUnitOf, type TimeUnit } from '../../../job/times.js';
import type { Component } from '../components.js';
import type { Result } from '../result.js';

export function shownTimeUnit(job: Result['job']): TimeUnit {
  return timeUnitOf(...['timestep', 'every', 'until.time'].map((path) => valueAt(job, path)));
}

/** Of a formula that is one bond, angle or dihedral. */
export function geometryUnit({ observe = [] }: Result['job'], quantity: string): string | undefined {
  const formula = valueAt(
    observe.find((one) => valueAt(one, 'name') === quantity),
    'formula',
  );
  const [, measure] = /^\s*(bond|angle|dihedral)\([^()]*\)\s*$/.exec(String(formula)) ?? [];
  return measure && (measure === 'bond' ? 'bohr' : 'rad');
}

export function unitOf(job: Result['job'], { quantity, description }: Component): string | undefined {
  return geometryUnit(job, quantity) ?? description.unit;
}
