import { describeTime, timeUnitOf } from '../../../job/times.js';
import { isDegenerate } from '../../../numerics/degeneracy.js';
import { rounded } from '../../../numerics/numbers.js';
import { narrowFeature } from './narrow-features.js';
import type { ExactPlan } from './plan.js';
import { hasDrifted, NOTICEABLE_LOSS, type WavePacket } from './wave-packet.js';

const NOTICEABLE_AT_EDGE = 1e-5;
/** A share of the norm that would show in the third decimal of a probability. */
const NOTICEABLE_NORM = 1e-3;

function narrowWarning(plan: ExactPlan, wave: WavePacket, axis: number): string | false {
  const { position, scattered } = narrowFeature(plan, wave, axis);
  return (
    scattered > NOTICEABLE_NORM &&
    `the potential has a feature near ${plan.model.coordinates[axis]} = ${Number(position.toFixed(3))} that is narrower than the grid's spacing, ` +
      `${rounded(wave.grid[axis].spacing, 2)}, so the wave packet may have missed it. Set method.range and method.points for a finer grid.`
  );
}

export function wavePacketWarnings(plan: ExactPlan, state: number, wave: WavePacket): string[] {
  const { request, model, adiabats, mostPoints } = plan;
  const { atEnds, atTopMomentum, misabsorbed, lost, energyDrift, peakKinetic } = wave.diagnostics;
  const limit = `The grid may have ${mostPoints} points at most.`;
  const byAxis = model.coordinates.flatMap((name, k) => [
    atEnds[k] > NOTICEABLE_AT_EDGE &&
      `the wave packet reached the end of its grid along ${name} (${rounded(atEnds[k], 2)} of the norm), and came back in at the other end. ` +
        `${request.range ? 'Widen method.range, or leave it out.' : limit} Bounds in until.outside would absorb it.`,
    atTopMomentum[k] > NOTICEABLE_AT_EDGE &&
      `the grid is too coarse along ${name}: ${rounded(atTopMomentum[k], 2)} of the norm reached its highest momenta. ` +
        (request.points
          ? 'Raise method.points, or leave it out.'
          : `Shorten the timestep, and smooth any step in the potential. ${limit}`),
    narrowWarning(plan, wave, k),
    misabsorbed[k] > NOTICEABLE_NORM &&
      `the absorber along ${name} may have reflected or let through ${rounded(misabsorbed[k], 2)} of the norm. Raise method.absorber.width.`,
  ]);
  const isSensitive = request.observe.some((name) =>
    /^(position|momentum|velocity|kinetic|potential)|Matrix$/.test(name),
  );
  return [
    request.state.basis === 'adiabatic' &&
      isDegenerate(adiabats(request.packet.position).levels, state, 'f64') &&
      `adiabatic state ${state} is degenerate with another at initial.position, so the packet's electronic state is not well defined.`,
    ...byAxis,
    lost > NOTICEABLE_LOSS &&
      'the wave packet reached a place where the model is undefined, which acted as a wall that also took away ' +
        `${rounded(lost, 2)} of the norm. Extend the model, or set until.outside within it.`,
    hasDrifted(wave.diagnostics) &&
      `the wave packet's energy drifted by ${rounded((100 * energyDrift) / peakKinetic, 2)}% of its peak kinetic energy. Shorten the timestep.`,
    wave.inside > NOTICEABLE_NORM &&
      `${rounded(wave.inside, 2)} of the norm had not left the box at time ${describeTime(wave.step * request.timestep, timeUnitOf(request.timestep))}, and counts as neither reflected nor transmitted.`,
    isSensitive &&
      1 - lost - wave.remaining > NOTICEABLE_NORM &&
      'what was absorbed keeps the position, momentum, energies and coherences that it had in the absorber, some way past the bound at which a trajectory ends.',
  ].filter((warning) => warning !== false);
}
