// The eigenstates of a row's Hamiltonian. A surface is one of them, or a Kramers pair, and goes by its lowest rank.
import { isDegenerate } from '../../../src/numerics/degeneracy.js';
import { Eigenbasis } from '../../../src/numerics/eigenbasis.js';
import type { Amplitudes } from '../amplitudes.js';
import type { KernelInputs } from '../inputs.js';
import { clear, realOverlap, toUnitLength } from './vectors.js';

/** The vectors of its own methods are in the eigenbasis. */
export class Surfaces extends Eigenbasis {
  /** The count of states in a surface. */
  readonly width: number;

  constructor({ states, conditions, counts }: KernelInputs) {
    super(states, conditions.COMPLEX === true);
    this.width = counts.SURFACE_STATES;
  }

  surfaceOf(state: number): number {
    return state - (state % this.width);
  }

  /** Re⟨a|P|b⟩, for the projector P on a surface. */
  overlap(a: Amplitudes, b: Amplitudes, surface: number): number {
    return realOverlap(a, b, surface, surface + this.width);
  }

  population(c: Amplitudes, surface: number): number {
    return this.overlap(c, c, surface);
  }

  mostPopulated(c: Amplitudes): number {
    let most = 0;
    for (let b = this.width; b < this.values.length; b += this.width)
      if (this.population(c, b) > this.population(c, most)) most = b;
    return most;
  }

  /** result = P c */
  project(c: Amplitudes, surface: number, result: Amplitudes): void {
    for (let i = 0; i < this.values.length; i++) {
      const isWithin = i >= surface && i < surface + this.width;
      result.real[i] = isWithin ? c.real[i] : 0;
      result.imaginary[i] = isWithin ? c.imaginary[i] : 0;
    }
  }

  /** The unit vector along P c, or any of the surface if that is 0. Returns |P c|². */
  stateAlong(c: Amplitudes, surface: number, result: Amplitudes): number {
    this.project(c, surface, result);
    const population = toUnitLength(result);
    if (population > 0) return population;
    clear(result);
    result.real[surface] = 1;
    return 0;
  }

  /** Whether rounding could put the surface in the wrong order with a neighbour. */
  isDegenerate(surface: number): boolean {
    return (
      this.isDegenerateWith(surface, surface - 1) || this.isDegenerateWith(surface, surface + this.width)
    );
  }

  isDegenerateWith(state: number, other: number): boolean {
    const { values } = this;
    return other >= 0 && other < values.length && isDegenerate([values[state], values[other]], 0, 'f64');
  }
}
