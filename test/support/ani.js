// Seeded ANI models, written as users' files are. The benchmark uses them too.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import seedrandom from 'seedrandom';

/** Every list has several values, and no count is a multiple of four, so that order and padding both matter. */
export const ODD_SYMMETRY = {
  Rcr: 4.1,
  EtaR: [3, 8],
  ShfR: [0.9, 1.6, 2.7],
  Rca: 2.9,
  EtaA: [2, 5],
  Zeta: [4, 14.1],
  ShfA: [1.1, 1.9],
  ShfZ: [0.5, 1.6, 2.6],
};

export function npzBytes(arrays) {
  const npy = ({ shape, values }) => {
    const header =
      `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`.padEnd(117) + '\n';
    const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1');
    return Buffer.concat([start, Buffer.from(Float32Array.from(values).buffer)]);
  };
  const files = Object.entries(arrays).map(([name, array]) => [`${name}.npy`, npy(array)]);
  return zipSync(Object.fromEntries(files), { level: 0 });
}

/** `widths` has those of the hidden layers, by species. */
function seededArrays(seed, widths, inputs) {
  const random = seedrandom(seed);
  const draw = (length, scale) => Array.from({ length }, () => scale * (2 * random() - 1));
  const arrays = {};
  for (const [element, hidden] of Object.entries(widths)) {
    for (const [l, outputs] of [...hidden, 1].entries()) {
      const before = hidden[l - 1] ?? inputs;
      const scale = (l === hidden.length ? 0.2 : 2) / Math.sqrt(before);
      arrays[`${element}.${2 * l}.weight`] = {
        shape: [outputs, before],
        values: draw(outputs * before, scale),
      };
      arrays[`${element}.${2 * l}.bias`] = { shape: [outputs], values: draw(outputs, 0.1) };
    }
  }
  return arrays;
}

/** Writes NAME.json and NAME.npz. The name is the seed. Returns the first's path, and what the second holds. */
export function writeSeededModel(folder, name, { widths, symmetry = ODD_SYMMETRY, ...keys }) {
  const species = Object.keys(widths);
  const count = (...lists) => lists.reduce((product, key) => product * symmetry[key].length, 1);
  const pairs = (species.length * (species.length + 1)) / 2;
  const terms = species.length * count('EtaR', 'ShfR') + pairs * count('EtaA', 'Zeta', 'ShfA', 'ShfZ');
  const arrays = seededArrays(name, widths, terms + (keys.nstates ? 1 : 0));
  const description = {
    weights: `${name}.npz`,
    species_order: species,
    activation: 'CELU(0.1)',
    self_energies: species.map((_, kind) => -0.6 - 19.3 * kind),
    ...symmetry,
    ...keys,
  };
  const file = join(folder, `${name}.json`);
  writeFileSync(join(folder, `${name}.npz`), npzBytes(arrays));
  writeFileSync(file, JSON.stringify(description, null, 1));
  return { file, description, arrays };
}

/** `geometry` is in Å. */
export function writeMolecule(folder, elements, geometry) {
  const file = join(folder, 'molecule.xyz');
  const lines = elements.map((element, atom) => [element, ...geometry[atom]].join(' '));
  writeFileSync(file, [elements.length, '', ...lines, ''].join('\n'));
  return file;
}
