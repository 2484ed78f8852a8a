import type { Provider } from '../../engines/provider.js';
import { Graph } from '../../expression/graph.js';
import { modelCode, type ModelCode } from '../../models/code.js';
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
}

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

/** Its model has the provider's nuclei and a potential that is nowhere defined. It has no code. */
export function providedSystem(provider: Provider): System {
  const { states, coordinates } = provider;
  const graph = new Graph();
  const potential = square(states, () => graph.number(NaN));
  return {
    model: { ...provider, graph, potential, parameters: [] },
    code: { wgsl: '', javascript: '', constants: [], data: [], offset: 0, operations: 0 },
    states,
    names: coordinates,
    ownCoordinates: coordinates.length,
    steppedCoordinates: coordinates.length,
    provider,
  };
}
