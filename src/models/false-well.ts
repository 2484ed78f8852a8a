// A linear coupling on a soft mode digs a well that the molecule does not have, far outside the range of the fit.
import type { Term } from '../formats/lvc.js';
import { ANGSTROM, EV_PER_HARTREE, WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import { hermitianEigensystem } from '../numerics/hermitian.js';
import { rounded, sum, times, zeros } from '../numerics/numbers.js';
import { across, bondName, shortestBonds } from './bond-stretch.js';
import { cartesianPosition, type Molecule } from './molecule.js';

/** No real well is this far below every state of the reference geometry, or has a bond this many times as long. */
const DEEPEST = 3 / EV_PER_HARTREE;
const LONGEST = 2;
/** In cm⁻¹. A stiffer mode is not to be dropped. */
const STIFFEST = 300;
const STARTS = 4;
const SWEEPS = 12;

/** The states of one multiplicity. Its terms are in flat arrays, since each sweep goes through all of them. */
export interface Block {
  states: number;
  /** Four for each term: its two states, and its two coordinates, with −1 for one that it lacks. */
  indices: Int32Array;
  values: Float64Array;
}

/** `coordinates` has that of each mode of the terms. */
export function blockOf(
  states: number,
  terms: readonly Term[],
  coordinates: ReadonlyMap<number, number>,
): Block {
  const indices = new Int32Array(4 * terms.length);
  terms.forEach(({ states: pair, modes }, n) => {
    for (let k = 0; k < 2; k++) {
      indices[4 * n + k] = pair[k];
      indices[4 * n + 2 + k] = k < modes.length ? coordinates.get(modes[k])! : -1;
    }
  });
  return { states, indices, values: new Float64Array(terms.map(({ value }) => value)) };
}

function eachTerm(
  { indices, values }: Block,
  visit: (i: number, j: number, k: number, l: number, value: number) => void,
): void {
  for (let n = 0, at = 0; n < values.length; n++, at += 4)
    visit(indices[at], indices[at + 1], indices[at + 2], indices[at + 3], values[n]);
}

interface Well {
  /** Below the lowest state at the reference geometry. */
  depth: number;
  q: number[];
}

function lowestState(block: Block, q: number[]): { energy: number; vector: ArrayLike<number> } {
  const { states } = block;
  const real = new Float64Array(states * states);
  eachTerm(block, (i, j, k, l, value) => {
    real[j * states + i] = real[i * states + j] += value * (k < 0 ? 1 : q[k]) * (l < 0 ? 1 : q[l]);
  });
  const { values, vectors } = hermitianEigensystem({ real });
  return { energy: values[0], vector: vectors[0].real };
}

/** Moves each coordinate to the least energy of one mixture of the states. Returns one that has none, or −1. */
function relax(block: Block, frequency: number[], mixture: ArrayLike<number>, q: number[]): number {
  const [slope, curvature] = [zeros(q.length), [...frequency]];
  const crossed = times(q.length, (): [number, number][] => []);
  eachTerm(block, (i, j, k, l, value) => {
    if (k < 0) return;
    const weight = (i === j ? 1 : 2) * mixture[i] * mixture[j] * value;
    if (l < 0) slope[k] += weight;
    else if (k === l) curvature[k] += 2 * weight;
    else {
      crossed[k].push([l, weight]);
      crossed[l].push([k, weight]);
    }
  });
  curvature.forEach((stiffness, k) => {
    q[k] = -(slope[k] + sum(crossed[k].map(([l, weight]) => weight * q[l]))) / stiffness;
  });
  return curvature.findIndex((stiffness) => stiffness <= 0);
}

/** States and even mixtures of two, of which the first promise the deepest wells. */
function startingMixtures(block: Block, frequency: number[]): number[][] {
  const { states } = block;
  const [levels, gains] = [zeros(states), zeros(states * states)];
  eachTerm(block, (i, j, k, l, value) => {
    if (k < 0) levels[i] += i === j ? value : 0;
    else if (l < 0) gains[i * states + j] += value ** 2 / (2 * frequency[k]);
    else if (k === l && (i === j ? -2 * value : 2 * Math.abs(value)) >= frequency[k])
      gains[i * states + j] += 1e3;
  });
  const pairs = gains.flatMap((gain, at) => {
    const [i, j] = [Math.floor(at / states), at % states];
    return gain > 0 ? [{ i, j, energy: (levels[i] + levels[j]) / 2 - gain }] : [];
  });
  return pairs
    .sort((a, b) => a.energy - b.energy)
    .slice(0, STARTS)
    .flatMap(({ i, j }) =>
      (i === j ? [1] : [1, -1]).map((sign) =>
        times(states, (k) => (k === i ? 1 : k === j ? sign : 0) / Math.sqrt(i === j ? 1 : 2)),
      ),
    );
}

/** By turns, the best geometry for a mixture and the best mixture for a geometry. Neither raises the energy. */
function wellsOf(block: Block, frequency: number[]): Well[] {
  const reference = lowestState(block, zeros(frequency.length)).energy;
  return startingMixtures(block, frequency).map((start) => {
    const q = zeros(frequency.length);
    let [mixture, depth]: [ArrayLike<number>, number] = [start, -Infinity];
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      const open = relax(block, frequency, mixture, q);
      if (open >= 0) return { depth: Infinity, q: q.map((_, k) => Number(k === open)) };
      const { energy, vector } = lowestState(block, q);
      const before = depth;
      mixture = vector;
      depth = reference - energy - sum(q.map((x, k) => frequency[k] * x * x)) / 2;
      if (depth - before < 1e-3 * Math.abs(depth) + 1e-4) break;
    }
    return { depth, q };
  });
}

/** `numbers` are those of the modes in the template. Spin-orbit coupling is too weak to matter here. */
export function falseWellWarnings(
  blocks: Block[],
  frequency: number[],
  numbers: number[],
  molecule: Molecule,
): string[] {
  const wells = blocks.flatMap((block) => wellsOf(block, frequency)).filter(({ depth }) => depth > 0);
  const bonds = wells.length > 0 ? shortestBonds(molecule) : [];
  for (const { depth, q } of wells.sort((a, b) => b.depth - a.depth)) {
    const position = cartesianPosition(molecule, q);
    const ratios = bonds.map(({ atoms, length }) => Math.hypot(...across(atoms, position)) / length);
    const worst = ratios.indexOf(Math.max(...ratios));
    if (depth < DEEPEST && !(ratios[worst] > LONGEST)) continue;
    // The mode that holds most of the depth or, if that is small, the one that moves the atoms furthest.
    const shares = q.map((x, k) => (depth < DEEPEST ? (x * x) / frequency[k] : x * x * frequency[k]));
    const mode = shares.indexOf(Math.max(...shares));
    const wavenumber = frequency[mode] * WAVENUMBERS_PER_HARTREE;
    const named = `mode ${numbers[mode]} (${wavenumber.toFixed(1)} cm⁻¹)`;
    const fault =
      depth === Infinity
        ? `its gamma terms outweigh the frequency of ${named}, so the energy falls without bound`
        : `it has a false well ${rounded(depth * EV_PER_HARTREE, 3)} eV below its lowest state at the reference geometry, mostly along ` +
          `${named}, where the bond ${bondName(bonds[worst], molecule)} is ${rounded((ratios[worst] * bonds[worst].length) / ANGSTROM, 3)} Å long`;
    const drop =
      wavenumber < STIFFEST
        ? `, or set model.dropBelow: ${Math.floor(wavenumber) + 1} cm^-1 to leave it out`
        : '';
    return [`${fault}. Trajectories may run away there. Check the terms of that mode${drop}.`];
  }
  return [];
}
