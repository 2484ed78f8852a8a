import type { Provider } from '../../engines/provider.js';
import { Graph } from '../../expression/graph.js';
import { modelCode, type ModelCode } from '../../models/code.js';
import type { MatrixForm } from '../../models/matrix/form.js';
import type { Model } from '../../models/model.js';
import { square } from '../../numerics/numbers.js';
import { isRingPolymer } from './ring-polymer.js';

/** A model that has been differentiated and turned into code. Sweep points with the same model share one. */
export interface System {
  model: Model;
  code: ModelCode;
  states: number;
  /** Of every coordinate, as users count them: the model's own, then the modes of its bath. Of a ring polymer, its centroids. */
  names: string[];
  /** The count of the model's own coordinates. */
  ownCoordinates: number;
  /** The count of those that a row steps: its own, then one for each group of its bath. */
  steppedCoordinates: number;
  /** Where the energies come from, if not from `model` and `code`. */
  provider?: Provider;
  /** The model as wide rows take it. `code` then has only its offset and its tables. */
  form?: MatrixForm;
}

export type WideSystem = System & Required<Pick<System, 'form'>>;

export function isWide(system: System): system is WideSystem {
  return system.form !== undefined;
}

const NO_CODE: ModelCode = { wgsl: '', javascript: '', constants: [], data: [], offset: 0, operations: 0 };

export function coordinateNames({ coordinates, bath }: Model): string[] {
  return [...coordinates, ...(bath?.frequency.flat().map((_, k) => `x${k}`) ?? [])];
}

export function systemOf(model: Model): System {
  const { potential, coordinates, bath } = model;
  return {
    model,
    code: modelCode(model),
    states: potential.length,
    names: coordinateNames(isRingPolymer(model) ? model.particle : model),
    ownCoordinates: coordinates.length,
    steppedCoordinates: coordinates.length + (bath?.frequency.length ?? 0),
  };
}

export function wideSystem(model: Model, form: MatrixForm): WideSystem {
  const { elements, offset, states } = form;
  const { coordinates } = model;
  const formulas = elements.kind === 'formulas' && { javascript: elements.javascript, data: elements.data };
  return {
    model,
    form,
    code: { ...NO_CODE, ...formulas, offset },
    states,
    names: coordinates,
    ownCoordinates: coordinates.length,
    steppedCoordinates: coordinates.length,
  };
}

/** Its model has the provider's nuclei and a potential that is nowhere defined. It has no code. */
export function providedSystem(provider: Provider): System {
  const { states, coordinates } = provider;
  const graph = new Graph();
  const potential = square(states, () => graph.number(NaN));
  return {
    model: { ...provider, graph, potential, parameters: [] },
    code: NO_CODE,
    states,
    names: coordinates,
    ownCoordinates: coordinates.length,
    steppedCoordinates: coordinates.length,
    provider,
  };
}
