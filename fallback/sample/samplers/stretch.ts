// Goodman and Weare's affine-invariant stretch move, in two halves as emcee has it.
import type { Move, Walker } from '../walker.js';

interface Settings {
  stretchScale: number;
  freeDimensions: number;
}

export function createMove(walker: Walker, settings: Settings): Move {
  const { position, shape, target } = walker;
  const proposal = new Float64Array(position.length);
  const a = settings.stretchScale;
  return () => {
    const { chances } = walker;
    walker.partner(Math.floor(chances[3] * walker.partners), proposal);
    const z = ((a - 1) * chances[1] + 1) ** 2 / a;
    for (let k = 0; k < position.length; k++) proposal[k] += z * (position[k] - proposal[k]);
    const bias = (settings.freeDimensions - 1) * Math.log(z) + walker.springs(proposal);
    const accepted = walker.metropolisTest(proposal, target.logDensity(proposal), bias, chances[0]);
    walker.tally(shape.tallies.move, accepted);
  };
}
