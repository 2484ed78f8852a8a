// Hamiltonian Monte Carlo, with a fixed number of leapfrog steps of a random length.
// Momenta are in units of √M, so the step of a dimension is ε/√M.
import type { ChainSettings } from '../../../src/models/sampling/kernel.js';
import type { Move, Walker, WalkerRow } from '../walker.js';

/** An error in the energy that no sound trajectory has. */
const DIVERGENCE = 1000;

interface Settings extends ChainSettings {
  jitter: number;
}

interface Options {
  leapfrogSteps: number;
}

interface HmcRow extends WalkerRow {
  energyError: Float64Array;
}

export function createMove(walker: Walker, settings: Settings, { leapfrogSteps }: Options): Move {
  const { position, shape, target } = walker;
  const [x, p, gradient, step] = [0, 1, 2, 3].map(() => new Float64Array(position.length));
  const kinetic = (): number => p.reduce((sum, value) => sum + value ** 2 / 2, 0);

  const halfKick = (): void => {
    for (let k = 0; k < x.length; k++)
      if (step[k] > 0)
        p[k] += (step[k] / 2) * (walker.temperingPower * gradient[k] - settings.stiffness[k] * x[k]);
  };

  const drift = (): void => {
    for (let k = 0; k < x.length; k++) {
      x[k] += step[k] * p[k];
      // A polymer's bounds hold for its beads, and not for its modes.
      if (shape.beads > 1 || (x[k] >= settings.lowerBound[k] && x[k] <= settings.upperBound[k])) continue;
      if (settings.period[k] > 0) continue;
      x[k] = 2 * (x[k] < settings.lowerBound[k] ? settings.lowerBound[k] : settings.upperBound[k]) - x[k];
      p[k] = -p[k];
    }
  };

  return () => {
    const reach = 1 + settings.jitter * (2 * walker.chances[3] - 1);
    for (let k = 0; k < x.length; k++) step[k] = reach * walker.stepSize(k);
    walker.fillNormal(p);
    x.set(position);
    const firstKinetic = kinetic();
    let logDensity = target.logDensity(x, gradient);
    for (let n = 0; n < leapfrogSteps && logDensity > -Infinity; n++) {
      halfKick();
      drift();
      logDensity = target.logDensity(x, gradient);
      halfKick();
    }
    const bias = walker.springs(x) + firstKinetic - kinetic();
    const energyError = walker.temperingPower * (walker.logDensity - logDensity) - bias;
    const diverged = !(energyError <= DIVERGENCE);
    (walker.row as HmcRow).energyError[walker.slot] = diverged ? DIVERGENCE : energyError;
    // The longest steps may be unstable anywhere, and that does no harm.
    if (reach <= 1) walker.tally(shape.tallies.divergence, diverged);
    walker.tally(shape.tallies.move, walker.metropolisTest(x, logDensity, bias, walker.chances[0]));
  };
}
