// A linear coupling on a soft mode digs a well that the molecule does not have, far outside the range of the fit.
import type { Term } from '../formats/lvc.js';
import { ANGSTROM, EV_PER_HARTREE, WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import { hermitianEigensystem } from '../numerics/hermitian.js';
import { dot, rounded, sum, times, zeros } from '../numerics/numbers.js';
import { across, bondName, shortestBonds } from './bond-stretch.js';
import { cartesianPosition, type Molecule } from './molecule.js';

/** No real well is this far below every state of the reference geometry, or has a bond this many times as long. */
const DEEPEST = 3 / EV_PER_HARTREE;
const LONGEST = 2;
/** In cm⁻¹. A stiffer mode is not to be dropped. */
const STIFFEST = 300;
const STARTS = 4;
const SWEEPS = 12;

/** The states of one multiplicity. The modes of its terms count the model's coordinates. */
export interface Block {
  states: number;
  terms: Term[];
}

interface Well {
  /** Below the lowest state at the reference geometry. */
  depth: number;
  q: number[];
}

function lowestState({ states, terms }: Block, q: number[]): { energy: number; vector: ArrayLike<number> } {
  const real = new Float64Array(states * states);
  for (const { states: pair, modes, value } of terms) {
    const factor = modes.length === 0 ? 1 : modes.length === 1 ? q[modes[0]] : q[modes[0]] * q[modes[1]];
    real[pair[1] * states + pair[0]] = real[pair[0] * states + pair[1]] += value * factor;
  }
  const { values, vectors } = hermitianEigensystem({ real });
  return { energy: values[0], vector: vectors[0].real };
}

/** Moves each coordinate to the least energy of one mixture of the states. Returns one that has none, or −1. */
function relax({ terms }: Block, frequency: number[], mixture: ArrayLike<number>, q: number[]): number {
  const [slope, curvature] = [zeros(q.length), [...frequency]];
  const crossed = times(q.length, (): [number, number][] => []);
  for (const { states: pair, modes, value } of terms) {
    const weight = (pair[0] === pair[1] ? 1 : 2) * mixture[pair[0]] * mixture[pair[1]] * value;
    if (modes.length === 1) slope[modes[0]] += weight;
    else if (modes.length === 2 && modes[0] === modes[1]) curvature[modes[0]] += 2 * weight;
    else modes.forEach((k, n) => crossed[k].push([modes[1 - n], weight]));
  }
  curvature.forEach((stiffness, k) => {
    q[k] = -(slope[k] + sum(crossed[k].map(([l, weight]) => weight * q[l]))) / stiffness;
  });
  return curvature.findIndex((stiffness) => stiffness <= 0);
}

/** States and even mixtures of two, of which the first promise the deepest wells. */
function startingMixtures({ states, terms }: Block, frequency: number[]): number[][] {
  const [levels, gains] = [zeros(states), zeros(states * states)];
  for (const {
    states: [i, j],
    modes,
    value,
  } of terms) {
    if (modes.length === 0 && i === j) levels[i] += value;
    if (modes.length === 1) gains[i * states + j] += value ** 2 / (2 * frequency[modes[0]]);
    if (
      modes.length === 2 &&
      modes[0] === modes[1] &&
      (i === j ? -2 * value : 2 * Math.abs(value)) >= frequency[modes[0]]
    )
      gains[i * states + j] += 1e3;
  }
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
      [mixture, depth] = [
        vector,
        reference -
          energy -
          dot(
            frequency,
            q.map((x) => x * x),
          ) /
            2,
      ];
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
