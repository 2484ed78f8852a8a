// A log-density typed as a formula. It runs as a model of one state, with V = −log at kT = 1.
import { located } from '../../../errors.js';
import { expressionCode, type FormulaCode } from '../../../expression/code.js';
import { Graph, type NodeId } from '../../../expression/graph.js';
import { declareName, parseFormula } from '../../../expression/parse.js';
import { boltzmannDensity } from './boltzmann.js';
import type { Density } from './density.js';

export interface DensityNames {
  /** With their starting values. */
  parameters: Record<string, number>;
  constants?: Record<string, number>;
  /** Named subexpressions. Each may use those before it. */
  definitions?: Record<string, string | number>;
}

/** The names that a density declares, for its formula and for those that are observed. */
export class DensityScope {
  /** The parameters and constants that the last density did not depend on. */
  unused: string[] = [];
  private readonly graph = new Graph();
  private readonly scope = new Map<string, NodeId>();
  private readonly names: string[];
  private readonly constants: Record<string, number>;

  constructor({ parameters, constants = {}, definitions = {} }: DensityNames) {
    [this.names, this.constants] = [Object.keys(parameters), constants];
    this.names.forEach((name, k) =>
      declareName(this.scope, 'density.parameters', name, this.graph.input('coordinate', k)),
    );
    Object.keys(constants).forEach((name, k) =>
      declareName(this.scope, 'density.constants', name, this.graph.input('parameter', k)),
    );
    for (const [name, formula] of Object.entries(definitions)) {
      const id = located(`density.definitions.${name}`, () => this.parse(formula));
      declareName(this.scope, 'density.definitions', name, id);
    }
  }

  density(formula: string | number): Density {
    const { graph, names, constants, scope } = this;
    const log = located('density.log', () => this.parse(formula));
    const used = new Set(graph.reachable([log]));
    this.unused = [...names, ...Object.keys(constants)].filter((name) => !used.has(scope.get(name)!));
    const potential = [[graph.apply('neg', log)]];
    const model = {
      graph,
      potential,
      parameters: Object.values(constants),
      coordinates: names,
      mass: names.map(() => 1),
      warnings: [],
    };
    return located('density.log', () => boltzmannDensity(model, 0, 1));
  }

  /** `name` is that of the WGSL function. */
  code(formula: string, name: string): FormulaCode {
    return expressionCode(this.graph, this.parse(formula), this.names.length, Object.values(this.constants), {
      name,
    });
  }

  private parse(formula: string | number): NodeId {
    return parseFormula(String(formula), this.graph, this.scope);
  }
}
