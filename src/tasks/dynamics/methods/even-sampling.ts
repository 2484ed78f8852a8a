import { real } from '../../../ensemble/fields.js';
import { checkLimit } from '../../../limits.js';
import type { Part } from '../kernel/assemble.js';
import { switchParts, type SwitchOptions } from './fssh.js';
import { checkSeveralStates } from './hopping.js';
import type { Method, MethodContext } from './method.js';
import { quadratureNodes, type Quadrature } from './quadrature.js';

export interface EvenSamplingOptions extends Omit<SwitchOptions, 'hopping' | 'thresholds' | 'forceBelow'> {
  name: 'even-sampling';
  /** The count of nodes for the first attempt to hop, for the second, and so on. */
  nodes: number[];
  quadrature: Quadrature;
  /** Of each leaf, which go on with random thresholds of their own. */
  copies: number;
}

/** The margin of a node at 1, which is never reached. */
const NEVER = 1e30;

export function evenSampling(options: EvenSamplingOptions, { system }: MethodContext): Method {
  const { nodes, quadrature, copies } = options;
  checkSeveralStates('even-sampling', system);
  const leaves = nodes.reduce((product, count) => product * count * (system.states - 1), copies);
  checkLimit('leaves in a spawn tree', leaves);
  const levels = nodes.map((count) => quadratureNodes(quadrature, count));
  const tree: Part = {
    flags: { WEIGHTED: true, SPAWNS: true, LEAVES: leaves, LEVELS: nodes.length, COPIES: copies },
    files: ['even-sampling'],
    columns: [real('weight')],
    counts: { levelNodes: nodes },
    data: {
      at: 'TREE_DATA',
      values: levels.flat().flatMap(({ at, weight }) => [Math.min(at / (1 - at), NEVER), weight]),
    },
  };
  return {
    parts: [...switchParts(options, system), tree],
    abilities: ['activeState', 'hops', 'amplitudePopulations', 'field'],
    hasAmplitudes: true,
    isRandom: true,
    // An outcome jumps somewhere between two nodes.
    quadratureError: Math.max(...levels.flat().map(({ weight }) => weight)) / 2,
  };
}
