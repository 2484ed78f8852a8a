import { InputError, unknownName } from '../errors.js';
import { parseQuantity } from '../job/keys/units.js';
import { COMPOSED_MODELS } from '../job/model/named.js';
import { OPTIONAL, REQUIRED, type AnyBuiltIn, type ModelSettings } from '../models/built-in.js';
import { MODELS } from '../models/library/table.js';
import type { Formulas } from '../models/model.js';
import { asJson } from './outputs.js';

interface Listing extends Pick<Formulas, 'definitions' | 'potential'> {
  mass?: Formulas['mass'];
  /** What is added to the formulas. */
  tabulated?: string;
  name: string;
  description: string;
  citation?: string;
  states: number;
  coordinates: string[];
  /** The collective coordinates of the bath. */
  bath?: string[];
  /** In atomic units, or null where there is no default. */
  parameters: Record<string, number | null>;
  options: Record<string, number | string>;
}

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function listing(name: string, entry: AnyBuiltIn): Listing {
  const { description, citation, mass } = entry;
  const options = mapValues(entry.options ?? {}, ({ value }) => value);
  const parameters = mapValues(entry.parameters, ([value]) =>
    value === REQUIRED || value === OPTIONAL ? null : parseQuantity(String(value)),
  );
  const settings: ModelSettings = {
    mass,
    ...options,
    ...mapValues(parameters, (value) => value ?? undefined),
  };
  const { coordinates = ['x'], bath, definitions, potential, tabulated } = entry.form(settings as never);
  return {
    name,
    description,
    citation,
    states: potential.length,
    coordinates,
    mass,
    parameters,
    options,
    bath: bath?.names,
    definitions,
    potential,
    tabulated: tabulated?.what,
  };
}

function assignments(values: object): string[] {
  return Object.entries(values).map(([key, value]) => `${key} = ${value}`);
}

function describe(name: string, entry: AnyBuiltIn): string {
  const {
    description,
    citation,
    states,
    coordinates,
    mass,
    options,
    bath,
    definitions = {},
    potential,
    tabulated,
  } = listing(name, entry);
  const size = bath
    ? `modes of mass 1 add ω² x² / 2 to every state, and couple through Σ c x: ${bath.join(', ')}`
    : `coordinates: ${coordinates.join(', ')}; mass ${[mass]
        .flat()
        .map((value) => Number(value?.toPrecision(10)))
        .join(', ')}`;
  const defaults = mapValues(entry.parameters, ([value]) =>
    value === REQUIRED || value === OPTIONAL ? `(${value})` : value,
  );
  const choices = Object.entries(entry.options ?? {}).flatMap(([key, option]) =>
    'names' in option ? [`${key} is one of ${option.names.join(', ')}`] : [],
  );
  const rows = potential.map((row) => `[${row.join(', ')}]`);
  return [
    `${name}: ${description}`,
    citation,
    `${states} ${states === 1 ? 'state' : 'states'}; ${size}`,
    assignments({ ...options, ...defaults }).join(', '),
    ...choices,
    ...assignments(definitions),
    `V = [${rows.join(states > 2 ? ',\n       ' : ', ')}]${tabulated ? ` + ${tabulated}` : ''}`,
  ]
    .filter(Boolean)
    .join('\n  ');
}

function show(name: string): { json: object; text: string } {
  if (Object.hasOwn(MODELS, name))
    return { json: listing(name, MODELS[name]), text: describe(name, MODELS[name]) };
  const { description } = COMPOSED_MODELS[name];
  const keys = Object.keys(COMPOSED_MODELS[name].keys());
  return { json: { name, description, keys }, text: `${name}: ${description}\n  keys: ${keys.join(', ')}` };
}

/** Lists the built-in models, or shows one. */
export function models(name: string | undefined, { json }: { json?: boolean }): void {
  const names = Object.keys({ ...MODELS, ...COMPOSED_MODELS });
  if (name !== undefined && !names.includes(name)) throw new InputError(unknownName('model', name, names));
  const shown = (name === undefined ? names : [name]).map(show);
  console.log(json ? asJson(shown.map(({ json }) => json)) : shown.map(({ text }) => text).join('\n\n'));
}
