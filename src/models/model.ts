import type { Graph, NodeId } from '../expression/graph.js';

/** A diabatic Hamiltonian as expressions, in atomic units. */
export interface Model {
  graph: Graph;
  /** The real symmetric matrix V(x). */
  potential: NodeId[][];
  /** The values of the graph's parameters, by index. */
  parameters: number[];
  /** One for each coordinate. */
  mass: number[];
  warnings: string[];
}

/** A model as it is typed. */
export interface Formulas {
  coordinates: string[];
  /** One for all coordinates, or one for each. */
  mass: number | number[];
  parameters: Record<string, number>;
  /** Named subexpressions. Each may use those before it. */
  definitions?: Record<string, string | number>;
  potential: (string | number)[][];
}

/** What a parameter measures, so that a job may give it with a unit. */
export type ParameterDimension = 'energy' | 'inverse length' | 'inverse area';

/** A model of the library. Its parameters and mass are defaults that a job may change. */
export interface BuiltInModel extends Omit<Formulas, 'parameters'> {
  description: string;
  citation: string;
  parameters: Record<string, [value: number, dimension: ParameterDimension]>;
  /** Defaults of `hopswarm scatter`: a start and a box clear of the coupling, and the momenta of interest. */
  scan: { position: number; box: number; momentum: { from: number; to: number; step: number } };
}
