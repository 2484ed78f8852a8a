import { builtInModel, MODELS } from '../models/library.js';
import type { Formulas } from '../models/model.js';
import { asJson } from './run.js';

interface Listing extends Formulas {
  name: string;
  description: string;
  citation: string;
  states: number;
}

function listing(name: string): Listing {
  const { description, citation, coordinates, mass, parameters, definitions, potential } = builtInModel(name);
  const values = Object.fromEntries(Object.entries(parameters).map(([key, [value]]) => [key, value]));
  return {
    name,
    description,
    citation,
    states: potential.length,
    coordinates,
    mass,
    parameters: values,
    definitions,
    potential,
  };
}

function describe(name: string): string {
  const {
    description,
    citation,
    states,
    coordinates,
    mass,
    parameters,
    definitions = {},
    potential,
  } = listing(name);
  const assignments = (values: object): string[] =>
    Object.entries(values).map(([key, value]) => `${key} = ${value}`);
  return [
    `${name}: ${description}`,
    citation,
    `${states} states; coordinates: ${coordinates.join(', ')}; mass ${String(mass)}`,
    assignments(parameters).join(', '),
    ...assignments(definitions),
    `V = [${potential.map((row) => `[${row.join(', ')}]`).join(', ')}]`,
  ].join('\n  ');
}

/** Lists the built-in models, or shows one. */
export function models(name: string | undefined, { json }: { json?: boolean }): void {
  const names = name === undefined ? Object.keys(MODELS) : [name];
  console.log(json ? asJson(names.map(listing)) : names.map(describe).join('\n\n'));
}
