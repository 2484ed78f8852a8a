// Ter Braak's differential-evolution move: along the difference between two walkers of the other half.
import { shortestArc } from '../../../src/models/sampling/circle.js';
import { Purpose, type Move, type Walker } from '../walker.js';

/** The share of moves that take the whole difference, and so can carry a walker from one mode to another. */
const LEAPS = 0.1;
/** γ varies by this share either way, so that the walkers do not stay on a lattice. */
const GAMMA_SPREAD = 0.1;

interface Settings {
  gamma: number;
  period: number[];
}

export function createMove(walker: Walker, settings: Settings): Move {
  const { position, shape, target } = walker;
  const [proposal, head, tail] = [0, 1, 2].map(() => new Float64Array(position.length));
  return () => {
    const { partners } = walker;
    const chances = walker.draw(Purpose.choices);
    const first = Math.floor(chances[0] * partners);
    walker.partner(first, head);
    walker.partner((first + 1 + Math.floor(chances[1] * (partners - 1))) % partners, tail);
    const gamma = chances[3] < LEAPS ? 1 : settings.gamma * (1 + GAMMA_SPREAD * (2 * chances[2] - 1));
    settings.period.forEach((period, k) => (head[k] = tail[k] + shortestArc(head[k] - tail[k], period)));
    for (let k = 0; k < position.length; k++) proposal[k] = position[k] + gamma * (head[k] - tail[k]);
    const logDensity = target.logDensity(proposal);
    const accepted = walker.metropolisTest(proposal, logDensity, walker.springs(proposal), walker.chances[0]);
    walker.tally(shape.tallies.move, accepted);
  };
}
