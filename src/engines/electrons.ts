// What a run does if the molecule's charge or multiplicity would not be the one that is calculated.
import { InputError } from '../errors.js';
import type { Atoms } from './driver.js';

const KEYS = ['charge', 'multiplicity'] as const;

type Key = (typeof KEYS)[number];

/** Whether the job or the file must have said so: a molecule is otherwise neutral, with its lowest spin. */
export function isStated({ charge, multiplicity }: Atoms, key: Key): boolean {
  return key === 'charge' ? charge !== 0 : multiplicity > 2;
}

/** A program's own setting may take the place of a default, but not of what the molecule states. */
export function checkOwnSetting(place: string, atoms: Atoms, key: Key, value?: string | number): void {
  if (value !== undefined && Number(value) !== atoms[key] && isStated(atoms, key))
    throw new InputError(`${place}: the ${key} there is ${value}, but the molecule's is ${atoms[key]}`);
}

/** A network that has no input for them can still be right, if it was trained on just that ion. */
export function unseenElectronWarnings(atoms: Atoms, inputs: Partial<Record<Key, string>> = {}): string[] {
  const unseen = KEYS.filter((key) => !inputs[key] && isStated(atoms, key));
  if (unseen.length === 0) return [];
  const values = unseen.map((key) => `${key} of ${atoms[key]}`).join(' and ');
  return [
    `the network is not told the molecule's ${values}. Its energies are right only if it was trained on that.`,
  ];
}
