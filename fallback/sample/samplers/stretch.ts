// Goodman and Weare's affine-invariant stretch move, in two halves as emcee has it.
import { shortestArc } from '../../../src/models/sampling/circle.js';
import type { Move, Walker } from '../walker.js';

interface Settings {
  stretchScale: number;
  freeDimensions: number;
  period: number[];
}

export function createMove(walker: Walker, settings: Settings): Move {
  const { position, shape, target } = walker;
  const proposal = new Float64Array(position.length);
  const a = settings.stretchScale;
  return () => {
    const { chances } = walker;
    walker.partner(Math.floor(chances[3] * walker.partners), proposal);
    const z = ((a - 1) * chances[1] + 1) ** 2 / a;
    // A move past the point opposite the partner, on the circle of a periodic parameter, would have no way back.
    let isReversible = true;
    for (let k = 0; k < position.length; k++) {
      const period = k < settings.period.length ? settings.period[k] : 0;
      const reach = z * shortestArc(position[k] - proposal[k], period);
      proposal[k] += reach;
      if (period > 0 && Math.abs(reach) > period / 2) isReversible = false;
    }
    const bias = (settings.freeDimensions - 1) * Math.log(z) + walker.springs(proposal);
    const accepted = walker.metropolisTest(
      proposal,
      isReversible ? target.logDensity(proposal) : -Infinity,
      bias,
      chances[0],
    );
    walker.tally(shape.tallies.move, accepted);
  };
}
