// Atomic scattering amplitudes: in electrons for X-rays, and in bohr for electrons, as ELSEPA has them.
import { InputError } from '../../../errors.js';
import type { Atom } from '../../../formats/elements.js';
import type { CrossSection } from '../../../formats/elsepa.js';
import { ANGSTROM } from '../../../numerics/constants.js';
import { rounded } from '../../../numerics/numbers.js';
import { FORM_FACTORS } from './form-factors.js';
import { cubicSpline } from '../../../expression/spline.js';

/** `energy` is kinetic, in eV. Without `crossSections`, the built-in table is used. */
export type Probe = 'xrays' | { energy: number; crossSections?: readonly CrossSection[] };

// CODATA 2018, in eV and Å.
const REST_ENERGY = 510998.95;
const PLANCK_TIMES_C = 12398.419843320025;

/** Where the fit of the form factors ends. */
const LARGEST_Q = 75;
/** A table of cross sections serves a beam whose energy is within this share of its own. */
const ENERGY_TOLERANCE = 0.005;

type Amplitude = (q: number) => number;

export function electronWavelength(energy: number): number {
  return PLANCK_TIMES_C / Math.sqrt(energy * (energy + 2 * REST_ENERGY));
}

function builtIn(symbol: string, probe: Probe): Amplitude {
  if (!Object.hasOwn(FORM_FACTORS, symbol))
    throw new InputError(`the built-in scattering factors go from H to Cf, and have no ${symbol}`);
  const fit = FORM_FACTORS[symbol];
  const sum = (term: (a: number, b: number) => number): number =>
    fit.slice(0, 5).reduce((total, a, i) => total + term(a, fit[5 + i] / (4 * Math.PI) ** 2), 0);
  if (probe === 'xrays') return (q) => fit[10] + sum((a, b) => a * Math.exp(-b * q * q));
  // Mott-Bethe. The fit's own f(0) stands for Z, which it misses by up to 0.04, so that q = 0 stays finite.
  const factor = 2 * (1 + probe.energy / REST_ENERGY) * ANGSTROM ** 2;
  return (q) => factor * sum((a, b) => a * (q === 0 ? b : -Math.expm1(-b * q * q) / (q * q)));
}

function tabulated({ symbol, atomicNumber }: Atom, energy: number, all: readonly CrossSection[]): Amplitude {
  const own = all.filter((table) => table.atomicNumber === atomicNumber);
  const [table] = own.sort((a, b) => Math.abs(a.energy - energy) - Math.abs(b.energy - energy));
  if (!table) throw new InputError(`probe.amplitudes has no ELSEPA file for ${symbol}`);
  if (Math.abs(table.energy / energy - 1) > ENERGY_TOLERANCE)
    throw new InputError(
      `${table.file} is for electrons of ${table.energy} eV, but the probe has ${rounded(energy, 6)} eV`,
    );
  const reach = (4 * Math.PI) / electronWavelength(table.energy);
  return cubicSpline(
    table.angles.map((angle) => reach * Math.sin(angle / 2)),
    table.values.map(Math.sqrt),
  );
}

function checkLargestQ(probe: Probe, q: number): void {
  const shown = `q = ${rounded(q, 4)} Å⁻¹`;
  if (probe !== 'xrays' && q > (4 * Math.PI) / electronWavelength(probe.energy))
    throw new InputError(`electrons of ${Number(probe.energy.toPrecision(6))} eV cannot reach ${shown}`);
  if ((probe === 'xrays' || !probe.crossSections) && q > LARGEST_Q)
    throw new InputError(`the built-in scattering factors end at q = ${LARGEST_Q} Å⁻¹, before ${shown}`);
}

export interface Scattering {
  /** f/√background, as [element][q]. */
  amplitudes: number[][];
  elementOf: number[];
  /** I_at = Σ f² over the atoms, at each q. */
  background: number[];
}

export function scatteringOf(atoms: readonly Atom[], probe: Probe, q: readonly number[]): Scattering {
  checkLargestQ(probe, Math.max(...q));
  const elements = [...new Map(atoms.map((atom) => [atom.symbol, atom])).values()];
  const elementOf = atoms.map((atom) => elements.findIndex(({ symbol }) => symbol === atom.symbol));
  const f = elements.map((atom) =>
    q.map(
      probe !== 'xrays' && probe.crossSections
        ? tabulated(atom, probe.energy, probe.crossSections)
        : builtIn(atom.symbol, probe),
    ),
  );
  const background = q.map((_, ring) => elementOf.reduce((sum, element) => sum + f[element][ring] ** 2, 0));
  const amplitudes = f.map((values) => values.map((value, ring) => value / Math.sqrt(background[ring])));
  return { amplitudes, elementOf, background };
}
