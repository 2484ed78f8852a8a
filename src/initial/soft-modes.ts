// A torsion turns atoms on circles, and a normal mode moves them along straight lines. If it is soft, that tears bonds.
import { across, bondName, shortestBonds } from '../models/bond-stretch.js';
import type { Model } from '../models/model.js';
import { ANGSTROM, WAVENUMBERS_PER_HARTREE } from '../numerics/constants.js';
import { dot, rounded, sum } from '../numerics/numbers.js';
import type { ModeSpreads } from './thermal.js';

/** The mean stretch that is tolerated, as a share of the bond's length. */
const MOST_STRETCH = 0.05;
/** In cm⁻¹. Stiffer modes are no torsions, and freezing them would do more harm than good. */
const STIFFEST = 300;
const MOST_NAMED = 6;

/** `spreads` has an entry for each mode of the oscillator, and `key` is the one that would freeze them. */
export function softModeWarnings(
  { molecule, oscillator, mass }: Pick<Model, 'molecule' | 'oscillator' | 'mass'>,
  spreads: readonly ModeSpreads[],
  key: string,
): string[] {
  if (!molecule || !oscillator || !(oscillator.modes ?? molecule.displacements)) return [];
  const soft = oscillator.frequency
    .map((frequency, n) => ({ n, wavenumber: frequency * WAVENUMBERS_PER_HARTREE }))
    .filter(({ n, wavenumber }) => wavenumber < STIFFEST && spreads[n].position > 0)
    .sort((a, b) => a.wavenumber - b.wavenumber);
  if (soft.length === 0) return [];
  const bonds = shortestBonds(molecule);
  // By mode, then bond: the mean square of the motion across the bond, over the square of its length.
  const swings = soft.map(({ n }) => {
    const moved =
      oscillator.modes?.[n].map((part, k) => part / Math.sqrt(mass[k])) ??
      molecule.displacements![n].map((part) => part / Math.sqrt(mass[n]));
    return bonds.map(({ atoms, vector, length }) => {
      const change = across(atoms, moved);
      return (
        (dot(change, change) - (dot(change, vector) / length) ** 2) * (spreads[n].position / length) ** 2
      );
    });
  });
  const stretches = (frozen: number): number[] =>
    bonds.map((_, b) => Math.sqrt(1 + sum(swings.slice(frozen).map((swing) => swing[b]))) - 1);
  const all = stretches(0);
  const worst = all.indexOf(Math.max(...all));
  if (!(all[worst] > MOST_STRETCH)) return [];
  let frozen = 1;
  while (Math.max(...stretches(frozen)) > MOST_STRETCH) frozen++;
  const named = soft.slice(0, Math.min(frozen, MOST_NAMED)).map(({ wavenumber }) => wavenumber.toFixed(1));
  const { length } = bonds[worst];
  return [
    `the soft ${frozen > 1 ? 'modes' : 'mode'} of ${named.join(', ')}${frozen > MOST_NAMED ? ', …' : ''} cm⁻¹ ${frozen > 1 ? 'are' : 'is'} sampled along straight lines, which stretch ` +
      `the bond ${bondName(bonds[worst], molecule)} from ${rounded(length / ANGSTROM, 3)} Å to ` +
      `${rounded((length * (1 + all[worst])) / ANGSTROM, 2)} Å (root mean square). Set ${key}: ${Math.floor(soft[frozen - 1].wavenumber) + 1} cm^-1 to leave ${frozen > 1 ? 'them' : 'it'} undisplaced.`,
  ];
}
