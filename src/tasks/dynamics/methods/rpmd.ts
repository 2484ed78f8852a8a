// Ring-polymer molecular dynamics, plain and thermostatted. See docs/methods/rpmd.md.
import { count } from '../../../ensemble/fields.js';
import { InputError } from '../../../errors.js';
import { thermalEnergy, type Temperature } from '../../../initial/thermal.js';
import { keptTemperature, keysOf, nonNegative, whole } from '../../../job/keys/fields.js';
import type { Part } from '../kernel/part.js';
import { springFrequencies, type RingPolymer } from '../ring-polymer.js';
import type { Method, MethodContext, MethodPlan } from './method.js';

export interface RpmdOptions {
  name: 'rpmd' | 'trpmd';
  beads: number;
  temperature: Temperature;
  /** Of trpmd, on the centroid. */
  friction?: number;
}

/** `system` is that of the ring. */
function plan(
  { name, temperature, friction = 0 }: RpmdOptions,
  { system, timestep }: MethodContext,
): MethodPlan {
  const kT = thermalEnergy(temperature);
  if (kT === 0) throw new InputError(`method: ${name} needs a temperature above 0`);
  const { mass } = system.model;
  const frequency = springFrequencies(system.model as RingPolymer, kT);
  const isThermostatted = name === 'trpmd';
  // The Cayley map of a free mode over a step or, on either side of a thermostat, its square root.
  const maps = frequency.map((omega) => {
    const s = ((omega * timestep) / 2) ** 2;
    return isThermostatted
      ? [Math.expm1(-Math.log1p(s) / 2), timestep / 2 / Math.sqrt(1 + s)]
      : [(-2 * s) / (1 + s), timestep / (1 + s)];
  });
  const rates = frequency.map((omega) => (omega > 0 ? 2 * omega : friction));
  const ring: Part = {
    constants: { HAS_EXTRA_ENERGY: true, HAS_KINETIC_ESTIMATOR: true, THERMOSTATTED: isThermostatted },
    columns: [count('activeState')],
    reals: {
      thermalEnergy: kT,
      stiffness: frequency.map((omega, k) => mass[k] * omega ** 2),
      ringShrink: maps.map(([shrink]) => shrink),
      ringTime: maps.map(([, time]) => time),
      modeDamping: isThermostatted ? rates.map((rate) => -Math.expm1(-rate * timestep)) : [],
      noiseSpread: isThermostatted
        ? rates.map((rate, k) => Math.sqrt(-Math.expm1(-2 * rate * timestep) * kT * mass[k]))
        : [],
    },
    operations: (isThermostatted ? 60 : 10) * mass.length,
    isSlowInReference: isThermostatted,
  };
  return {
    parts: [ring],
    gives: isThermostatted ? [] : ['extendedEnergy'],
    hasAmplitudes: false,
    isRandom: true,
  };
}

const ringKeys = { beads: whole(1, 1024), temperature: keptTemperature };

export const rpmd: Method<RpmdOptions> = {
  keys: keysOf('rpmd', ringKeys),
  shader: 'dynamics/methods/rpmd',
  reference: 'dynamics/methods/rpmd',
  plan,
};

export const trpmd: Method<RpmdOptions> = {
  ...rpmd,
  keys: keysOf('trpmd', { ...ringKeys, friction: nonNegative('rate').default(0) }),
};
