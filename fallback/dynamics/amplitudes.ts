// Local diabatisation (Granucci, Persico and Toniolo, J. Chem. Phys. 114, 10608, 2001), in the split form
// c ← exp(−i E₁ dt/2) T exp(−i E₀ dt/2) c, with T the overlap of the new adiabatic states with the old.

export interface Amplitudes {
  real: Float64Array;
  imaginary: Float64Array;
}

export function zeroAmplitudes(states: number): Amplitudes {
  return { real: new Float64Array(states), imaginary: new Float64Array(states) };
}

/** Re(a_i* b_j) */
export function realProduct(a: Amplitudes, i: number, b: Amplitudes, j: number): number {
  return a.real[i] * b.real[j] + a.imaginary[i] * b.imaginary[j];
}

/** result = exp(−i (E − E_0) time) c. Leaving out E_0 changes only the overall phase. */
export function evolvePhases(c: Amplitudes, energy: Float64Array, time: number, result: Amplitudes): void {
  result.real[0] = c.real[0];
  result.imaginary[0] = c.imaginary[0];
  for (let i = 1; i < energy.length; i++) {
    const cos = Math.cos((energy[i] - energy[0]) * time);
    const sin = Math.sin((energy[i] - energy[0]) * time);
    result.real[i] = cos * c.real[i] + sin * c.imaginary[i];
    result.imaginary[i] = cos * c.imaginary[i] - sin * c.real[i];
  }
}

/** result = T c */
export function changeBasis(c: Amplitudes, overlap: Float64Array, result: Amplitudes): void {
  const n = c.real.length;
  for (let i = 0; i < n; i++) {
    let real = 0;
    let imaginary = 0;
    for (let j = 0; j < n; j++) {
      real += overlap[i * n + j] * c.real[j];
      imaginary += overlap[i * n + j] * c.imaginary[j];
    }
    result.real[i] = real;
    result.imaginary[i] = imaginary;
  }
}

/** The overlap between states whose relative phase turns by more than π in a step. */
export function aliasedMixing(overlap: Float64Array, energy: Float64Array, timestep: number): number {
  const n = energy.length;
  let total = 0;
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      if (Math.abs(energy[i] - energy[j]) * timestep > Math.PI) total += Math.abs(overlap[i * n + j]);
    }
  }
  return total;
}
