// Even sampling (Parker and Schiltz, J. Chem. Phys. 153, 174109, 2020): the thresholds of the first attempts are the
// nodes of a quadrature. Each leaf of the spawn tree is a row, which retraces its ancestors up to where it branches.
import { Status } from '../../../src/ensemble/fields.js';
import { sum } from '../../../src/numerics/numbers.js';
import type { Stream } from '../../../src/numerics/random.js';
import type { RowKernel } from '../../ensemble/rows.js';
import type { Inputs } from '../inputs.js';
import { measurer } from '../observables.js';
import { finishStart } from '../start.js';
import type { Stepper } from '../trajectory.js';
import { attemptNumbers, marginOf } from './parts/attempts.js';
import { FewestSwitches, type SwitchingRow } from './parts/fewest-switches.js';
import { mixedEstimator } from './parts/hop.js';

interface Branch {
  margin: number;
  weight: number;
  /** Among the states other than the active one. */
  choice: number;
}

/** The digits of a leaf's number are, for each level in turn, its node and then its target. */
function branchesOf({ counts, lists, data, states }: Stepper, { row }: Stream): Branch[] {
  let [digits, first] = [row % counts.LEAVES, counts.TREE_DATA];
  const digit = (base: number): number => {
    const last = digits % base;
    digits = (digits - last) / base;
    return last;
  };
  return lists.levelNodes.map((nodes) => {
    const at = first + 2 * digit(nodes);
    first += 2 * nodes;
    return { margin: data[at], weight: data[at + 1], choice: digit(states - 1) };
  });
}

export function createKernel(...inputs: Inputs): RowKernel<SwitchingRow> {
  const switches = new FewestSwitches(inputs);
  const { stepper, flow } = switches;
  const targets = stepper.states - 1;
  return {
    start(row, stream) {
      const start = switches.drawStart(row, stream);
      const branches = branchesOf(stepper, stream);
      // Until a leaf branches, it shares its node's weight equally with those that will go to other states.
      row.weight = branches.reduce(
        (weight, branch) => (weight * branch.weight) / targets,
        1 / stepper.counts.COPIES,
      );
      row.hopMargin = branches[0].margin;
      finishStart(stepper, row, start);
    },
    step(row, stream) {
      switches.integrator.step(row);
      if (switches.isDue(row, stream)) {
        const { threshold, choice, cause } = attemptNumbers(row, stream);
        const ahead = branchesOf(stepper, stream).slice(row.hops + row.frustratedHops);
        const [branch, next] = [ahead.at(0), ahead.at(1)];
        const others = [...flow.keys()].filter((state) => state !== row.activeState);
        const to = branch ? others[branch.choice] : switches.target(row, choice);
        if (branch) row.weight *= (targets * flow[to]) / sum(flow);
        if (row.weight === 0) row.status = Status.finished;
        else switches.hopTo(row, to, cause);
        row.hopMargin = next?.margin ?? marginOf(threshold);
      }
      switches.damp(row);
    },
    measure: measurer(stepper, mixedEstimator),
  };
}
