// Files in the layout that SHARC's wigner.py and excite.py write.
import { join } from 'node:path';
import { DALTON } from '#src/numerics/constants.js';
import { ROOT } from './cli.js';

/** Three singlets and three triplets. */
export const TRIATOMIC = { file: join(ROOT, 'examples/triatomic/LVC.template') };

const fixed = (values) => values.map((value) => value.toFixed(8).padStart(12)).join(' ');

function atomRows({ symbols, atomicNumbers, masses }, geometry, velocities) {
  return symbols.map((symbol, i) => {
    const own = (values) => values.slice(3 * i, 3 * i + 3);
    const numbers = fixed([...own(geometry), masses[i] / DALTON, ...own(velocities)]);
    return `${symbol.padStart(2)} ${atomicNumbers[i].toFixed(1).padStart(5)} ${numbers}`;
  });
}

export function kineticEnergy({ masses }, velocities) {
  return velocities.reduce((total, v, k) => total + (masses[Math.floor(k / 3)] * v * v) / 2, 0);
}

/** A sample has `selected`, which counts from 1, if it lists its states. */
export function initconds(molecule, samples, { repr = 'None', counts = undefined, listed = 0 } = {}) {
  const states = listed || (counts ?? []).reduce((total, count, n) => total + (n + 1) * count, 0);
  const rest = molecule.geometry.map(() => 0);
  const sampleLines = ({ geometry = molecule.geometry, velocities = rest, selected }, n) => [
    `Index     ${n + 1}`,
    'Atoms',
    ...atomRows(molecule, geometry, velocities),
    'States',
    ...Array.from({ length: selected ? states : 0 }, (_, i) =>
      [
        String(i + 1).padStart(3, '0'),
        fixed([i / 10, 0, 0.5, 0, 0, 0, 0, 0, 2.7 * i, 0.1]),
        selected.includes(i + 1) ? 'True' : 'False',
      ].join(' '),
    ),
    ...['Ekin', 'Epot_harm', 'Epot', 'Etot_harm', 'Etot'].map(
      (name) => `${name.padEnd(10)} ${kineticEnergy(molecule, velocities).toFixed(12)} a.u.`,
    ),
    '',
  ];
  return [
    `SHARC Initial conditions file, version 4.0${repr === 'None' ? '' : '   <Excited>'}`,
    `Ninit     ${samples.length}`,
    `Natom     ${molecule.symbols.length}`,
    `Repr      ${repr}`,
    'Eref            0.0000000000',
    'Eharm           0.0050000000',
    ...(counts ? [`States    ${counts.join(' ')} `] : []),
    '',
    'Equilibrium',
    ...atomRows(molecule, molecule.geometry, rest),
    '',
    ...samples.flatMap(sampleLines),
  ].join('\n');
}
