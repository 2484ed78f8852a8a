import { parseQuantity } from '../job/units.js';
import { formOf, OPTIONAL, REQUIRED, type AnyBuiltIn, type Settings } from '../models/built-in.js';
import { builtInModel, MODELS } from '../models/library.js';
import type { Formulas } from '../models/model.js';
import { asJson } from './run.js';

interface Listing extends Partial<Pick<Formulas, 'definitions' | 'potential' | 'mass'>> {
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
  const settings: Settings = { mass, ...options, ...mapValues(parameters, (value) => value ?? undefined) };
  const form = formOf(entry, settings);
  const { coordinates = ['x'], potential } = form;
  const formulas =
    'graph' in form ? {} : { bath: form.bath?.names, definitions: form.definitions, potential };
  return {
    name,
    description,
    citation,
    states: potential.length,
    coordinates,
    mass,
    parameters,
    options,
    ...formulas,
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
  const rows = potential?.map((row) => `[${row.join(', ')}]`);
  return [
    `${name}: ${description}`,
    citation,
    `${states} ${states === 1 ? 'state' : 'states'}; ${size}`,
    assignments({ ...options, ...defaults }).join(', '),
    ...choices,
    ...assignments(definitions),
    rows && `V = [${rows.join(states > 3 ? ',\n       ' : ', ')}]`,
  ]
    .filter(Boolean)
    .join('\n  ');
}

/** Lists the built-in models, or shows one. */
export function models(name: string | undefined, { json }: { json?: boolean }): void {
  const names = name === undefined ? Object.keys(MODELS) : [name];
  const each = <T>(show: (name: string, entry: AnyBuiltIn) => T): T[] =>
    names.map((name) => show(name, builtInModel(name)));
  console.log(json ? asJson(each(listing)) : each(describe).join('\n\n'));
}
