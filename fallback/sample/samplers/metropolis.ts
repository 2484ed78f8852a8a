// Metropolis moves of the atoms, or of their centroids, and then a redraw of some of a polymer's internal modes.
import type { ChainSettings } from '../../../src/models/sampling/kernel.js';
import type { Move, Walker } from '../walker.js';

interface Settings extends ChainSettings {
  movementRatio: number;
  /** By replica: the chance that an internal mode is redrawn. */
  internalRatio: number[];
  /** By parameter: the number of its atom among those that are not fixed, and of its species. */
  atomNumber: number[];
  speciesNumber: number[];
  freeAtoms: number;
}

interface Options {
  singleAtom: boolean;
  /** Whether a move draws a uniform number for each dimension. */
  selective: boolean;
}

export function createMove(walker: Walker, settings: Settings, { singleAtom, selective }: Options): Move {
  const { position, shape, target } = walker;
  const { parameters, tallies } = shape;
  const [proposal, chances, kicks] = [0, 1, 2].map(() => new Float64Array(position.length));

  const shiftAtoms = (atom: number): void => {
    let movedSpecies = 0;
    proposal.set(position);
    for (let k = 0; k < parameters; k++) {
      const selected = singleAtom ? settings.atomNumber[k] === atom : chances[k] < settings.movementRatio;
      if (!selected || walker.stepSize(k) === 0) continue;
      proposal[k] +=
        walker.stepSize(k) * (singleAtom ? (chances[k] - 0.5) / Math.sqrt(shape.axes) : kicks[k]);
      movedSpecies |= 1 << settings.speciesNumber[k];
    }
    if (movedSpecies === 0) return;
    const accepted = walker.metropolisTest(proposal, target.logDensity(proposal), 0, walker.chances[0]);
    walker.tally(tallies.move, accepted);
    for (let s = 0; s < shape.species; s++)
      if (movedSpecies & (1 << s)) walker.tally(tallies.species + s, accepted);
  };

  // The new modes come from the free polymer's own distribution, so the springs drop out of the test.
  const redrawModes = (atom: number): void => {
    let moved = false;
    proposal.set(position);
    for (let k = parameters; k < position.length; k++) {
      if (singleAtom && settings.atomNumber[k % parameters] !== atom) continue;
      if (settings.stiffness[k] === 0 || chances[k] >= settings.internalRatio[walker.rung]) continue;
      proposal[k] = kicks[k] / Math.sqrt(settings.stiffness[k]);
      moved = true;
    }
    if (!moved) return;
    const accepted = walker.metropolisTest(proposal, target.logDensity(proposal), 0, walker.chances[1]);
    walker.tally(tallies.internal, accepted);
  };

  return () => {
    const atom = Math.floor(walker.chances[3] * settings.freeAtoms);
    if (selective) walker.fillUniform(chances);
    walker.fillNormal(kicks);
    shiftAtoms(atom);
    redrawModes(atom);
  };
}
