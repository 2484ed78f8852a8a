// The host's half of shaders/dynamics/bath.wgsl.
import { count, real } from '../../../ensemble/fields.js';
import type { ModeSpreads } from '../../../initial/thermal.js';
import { describeTime } from '../../../job/times.js';
import type { Bath } from '../../../models/model.js';
import { dot, rounded, sum, times } from '../../../numerics/numbers.js';
import type { Part } from './part.js';

/** The share of the reorganisation energy that the time step may misplace without a warning. */
const TOLERATED_SHIFT = 0.02;

/** Under steady kicks a mode settles (θ/2) cot(θ/2) times as far out as under a steady force, with θ = ω dt. */
function stepWarnings({ frequency, coupling }: Bath, timestep: number): string[] {
  const couplings = coupling.flat();
  const modes = frequency.flat().map((omega, j) => ({ omega, share: (couplings[j] / omega) ** 2 }));
  const misplaced = modes.map(({ omega, share }) => {
    const half = (omega * timestep) / 2;
    return share * Math.abs(1 - half / Math.tan(half));
  });
  const shift = sum(misplaced) / sum(modes.map(({ share }) => share));
  if (!(shift > TOLERATED_SHIFT)) return [];
  const fastest = modes.reduce((top, { omega }) => Math.max(top, omega), 0);
  return [
    `timestep (${describeTime(timestep)}) is too long for the bath's fastest modes, and misplaces ${(100 * shift).toFixed(1)}% of ` +
      `its reorganisation energy. Their period is ${rounded((2 * Math.PI) / fastest, 2)}.`,
  ];
}

export function bathPart(bath: Bath, timestep: number, spreads: (frequency: number) => ModeSpreads): Part {
  const { frequency, coupling } = bath;
  const [groups, modes] = [frequency.length, frequency.flat().length];
  // A longer forecast saves visits to the modes, but takes three registers a step for each group.
  const forecast = 2 * Math.max(4, Math.floor(24 / groups));
  const mass = coupling.map((group) => (group.some((c) => c !== 0) ? 1 / dot(group, group) : 0));
  /** Σ c² f(ω, t), for each group and each step of a forecast. */
  const response = (f: (omega: number, time: number, group: number) => number): number[] =>
    frequency.flatMap((group, g) =>
      times(forecast, (n) =>
        sum(group.map((omega, j) => coupling[g][j] ** 2 * f(omega, (n + 1) * timestep, g))),
      ),
    );
  return {
    constants: { BATH: true, GROUPS: groups, GROUP_MODES: modes / groups, FORECAST: forecast },
    columns: [
      ...['pastImpulse', 'comingPosition', 'comingMomentum'].map((name) => real(name, groups * forecast)),
      real('driftMomentum', groups),
      real('hiddenKinetic'),
      real('hiddenPotential'),
      count('lag'),
      count('foreseen'),
      { ...real('modes', 2 * modes), stored: true, paired: true },
    ],
    reals: {
      collectiveMass: mass,
      positionResponse: response((omega, time) => Math.sin(omega * time) / omega),
      momentumResponse: response((omega, time, g) => mass[g] * Math.cos(omega * time)),
    },
    data: {
      at: 'BATH_DATA',
      values: frequency.flatMap((group, g) =>
        group.flatMap((omega, j) => {
          const { position, momentum } = spreads(omega);
          return [omega, coupling[g][j], momentum, omega * position];
        }),
      ),
    },
    operations: 15 * modes,
    warnings: stepWarnings(bath, timestep),
  };
}
