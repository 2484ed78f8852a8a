/** A temperature as a resolved job writes it: kT, with its unit. */
export type Temperature = `${number} hartree`;

export function thermalEnergy(temperature: Temperature): number {
  return parseFloat(temperature);
}

/** Standard deviations of a harmonic mode of unit mass. */
export interface ModeSpreads {
  position: number;
  momentum: number;
}

export function wignerSpreads(frequency: number, kT: number): ModeSpreads {
  // At T = 0 the argument is infinite, and its tanh is 1.
  const energy = frequency / (2 * Math.tanh(frequency / (2 * kT)));
  return { position: Math.sqrt(energy) / frequency, momentum: Math.sqrt(energy) };
}

export function boltzmannSpreads(frequency: number, kT: number): ModeSpreads {
  return { position: Math.sqrt(kT) / frequency, momentum: Math.sqrt(kT) };
}

/** Modes below the first frequency are not displaced. Those below the second get no momentum either. */
export interface SoftModeKeys {
  freezeBelow?: number;
  dropBelow?: number;
}

export function withSoftModes(
  { freezeBelow = 0, dropBelow = 0 }: SoftModeKeys,
  spreads: (frequency: number) => ModeSpreads,
): (frequency: number) => ModeSpreads {
  return (frequency) => {
    if (frequency < dropBelow) return { position: 0, momentum: 0 };
    return frequency < freezeBelow ? { ...spreads(frequency), position: 0 } : spreads(frequency);
  };
}
