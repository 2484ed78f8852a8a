import { describe, expect, test } from 'vitest';
import { BACKENDS, expectClose, rounding, runPoint } from '../support/physics.js';
import { sum } from './complex.js';
import { DIRECTIONS, hop, hopChances, startOf, stepped, swarm, THREE_STATES } from './support.js';

/** Gauss and Legendre's nodes on [0, 1] and their weights, for three and for two. */
// prettier-ignore
const LEVELS = [
  [[0.5 - Math.sqrt(0.15), 5 / 18], [0.5, 8 / 18], [0.5 + Math.sqrt(0.15), 5 / 18]],
  [[0.5 - Math.sqrt(1 / 12), 0.5], [0.5 + Math.sqrt(1 / 12), 0.5]],
];

/** The ends of the branches that grow from a path (Parker and Schiltz, J. Chem. Phys. 153, 174109, 2020). */
function branches(start, weight, job) {
  const nodes = LEVELS[start.events.length];
  if (!nodes) return [{ events: start.events, weight }];
  return nodes.flatMap(([threshold, share]) => {
    let [path, survival] = [start, 1];
    while (1 - survival <= threshold) {
      if (path.step * job.timestep >= job.until.time)
        return [{ events: path.events, weight: weight * share }];
      path = stepped(path, job.timestep);
      survival *= 1 - sum(hopChances(path));
    }
    return hopChances(path).flatMap((chance, to, chances) => {
      if (chance === 0) return [];
      const child = { ...path, events: [...path.events] };
      hop(child, to, DIRECTIONS.coupling(child, to));
      return branches(child, (weight * share * chance) / sum(chances), job);
    });
  });
}

/** The weight of each history of attempts, as far as the quadrature decides it. */
function weightsByHistory(leaves) {
  const weights = {};
  for (const { events, weight } of leaves.filter((leaf) => leaf.weight > 0)) {
    const history = events
      .slice(0, LEVELS.length)
      .map(({ step, to, accepted }) => `${accepted ? 'to' : 'not to'} ${to} at ${step}`);
    weights[history] = (weights[history] ?? 0) + weight;
  }
  return weights;
}

describe.each(BACKENDS)('%s', (backend) => {
  test('a tree branches at each node, with the weight of the node times the share of the flow', async () => {
    const job = {
      ...swarm(THREE_STATES, { name: 'even-sampling', nodes: [3, 2], copies: 2 }, undefined, 1),
      initial: { position: [-0.8, 0.2], momentum: [4, 1], state: { adiabatic: 1 } },
    };
    const { recorded, adiabaticPopulation } = await runPoint(backend, job);
    const leaves = recorded.map(({ events, weight, activeState }) => ({
      events: events.map((event) => ({ ...event, step: event.time / job.timestep })),
      weight: weight.at(-1),
      active: activeState.at(-1),
    }));
    const actual = weightsByHistory(leaves);
    const expected = weightsByHistory(branches(startOf(THREE_STATES, recorded[0]), 1, job));
    const histories = Object.keys(expected);
    expect(histories.length, 'some nodes branch both ways').toBeGreaterThan(3 * 2);
    expect(Object.keys(actual).sort()).toEqual(histories.toSorted());
    for (const history of histories)
      expectClose(actual[history], expected[history], rounding(backend), history);
    const onState = [0, 1, 2].map((j) =>
      sum(leaves.map(({ active, weight }) => (active === j ? weight : 0))),
    );
    expectClose(adiabaticPopulation.mean, onState, rounding(backend), 'population');
  });
});
