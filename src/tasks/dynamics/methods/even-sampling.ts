// Fewest switches on a spawn tree, whose thresholds are the nodes of a quadrature. See docs/methods/even-sampling.md.
import { real } from '../../../ensemble/fields.js';
import { choice, keysOf, mustBe, oneOrMany, whole } from '../../../job/keys/fields.js';
import { checkLimit, LIMITS } from '../../../limits.js';
import type { Part } from '../kernel/part.js';
import { checkSeveralStates, type Method, type MethodContext, type MethodPlan } from './method.js';
import { probability } from './parts/attempts.js';
import {
  checkFewestSwitches,
  fewestSwitchesKeys,
  planFewestSwitches,
  withDependentDefaults,
  type FewestSwitchesOptions,
} from './parts/fewest-switches.js';
import { frustrated, rescalesEachMode } from './parts/hop.js';
import { quadratureNodes, QUADRATURES, type Quadrature } from './parts/quadrature.js';

export interface EvenSamplingOptions extends Omit<
  FewestSwitchesOptions,
  'hopping' | 'thresholds' | 'forceBelow'
> {
  name: 'even-sampling';
  /** The count of nodes for the first attempt to hop, for the second, and so on. */
  nodes: number[];
  quadrature: Quadrature;
  /** Of each leaf, which go on with random thresholds of their own. */
  copies: number;
}

/** The margin of a node at 1, which is never reached. */
const NEVER = 1e30;

function plan(options: EvenSamplingOptions, { system }: MethodContext): MethodPlan {
  const { nodes, quadrature, copies } = options;
  checkSeveralStates('even-sampling', system);
  const leaves = nodes.reduce((product, count) => product * count * (system.states - 1), copies);
  checkLimit('leaves in a spawn tree', leaves);
  const levels = nodes.map((count) => quadratureNodes(quadrature, count));
  const tree: Part = {
    constants: { LEVELS: nodes.length, COPIES: copies },
    columns: [real('weight')],
    counts: { levelNodes: nodes },
    data: {
      at: 'TREE_DATA',
      values: levels.flat().flatMap(({ at, weight }) => [Math.min(at / (1 - at), NEVER), weight]),
    },
  };
  const switches = planFewestSwitches(options, system);
  return {
    ...switches,
    parts: [...switches.parts, tree],
    leaves,
    // An outcome jumps somewhere between two nodes.
    quadratureError: Math.max(...levels.flat().map(({ weight }) => weight)) / 2,
  };
}

export const evenSampling: Method<EvenSamplingOptions> = {
  keys: keysOf('even-sampling', {
    nodes: oneOrMany(whole(1, LIMITS['leaves in a spawn tree']))
      .transform((nodes) => [nodes].flat())
      .refine(({ length }) => length <= 12, mustBe('a list of at most 12 levels'))
      .default([10]),
    quadrature: choice('quadrature', QUADRATURES).default('gauss-legendre'),
    copies: whole(1).default(1),
    frustrated,
    probability,
    ...fewestSwitchesKeys,
  })
    .superRefine(checkFewestSwitches)
    .transform(withDependentDefaults),
  shader: 'dynamics/methods/even_sampling',
  reference: 'dynamics/methods/even-sampling',
  takesField: true,
  movesEachMode: rescalesEachMode,
  plan,
};
