// Where the trajectories of a wide kernel begin, as its data.
import type { Distribution } from '../../../initial/nuclei.js';
import type { Mixture } from '../../../initial/state.js';
import { zeros } from '../../../numerics/numbers.js';
import type { Part } from '../kernel/part.js';
import { dataPart, paddedMatrix } from './model-data.js';

export function startParts(mass: number[], nuclei: Distribution, mixture: Mixture): Part[] {
  const { spread, modes = [], listed } = nuclei;
  const configurations = listed?.positions.length ?? 0;
  const { length } = mass;
  // Each configuration has two rows: its position and its momentum.
  const configuration = (n: number): number[] =>
    (n % 2 === 0 ? listed?.positions : listed?.momenta)?.[n >> 1] ?? zeros(length);
  const displacement = (n: number): number[] => modes[n].vector.map((value, k) => value / Math.sqrt(mass[k]));
  return [
    {
      constants: {
        GAUSSIAN: spread !== undefined,
        LISTED: listed !== undefined,
        LISTED_STATES: mixture.listed !== undefined,
        CONFIGURATIONS: configurations,
        HAS_NORMAL_MODES: modes.length > 0,
        NORMAL_MODES: modes.length,
        DIABATIC_START: mixture.basis === 'diabatic',
        MCH_START: mixture.basis === 'mch',
        TAKES_LARGEST: mixture.takesLargest === true,
      },
      warnings: nuclei.warnings,
    },
    dataPart('INITIAL_POSITION_DATA', listed ? zeros(length) : nuclei.position),
    dataPart('INITIAL_MOMENTUM_DATA', nuclei.momentum),
    dataPart('POSITION_SPREAD_DATA', spread?.position ?? []),
    dataPart('MOMENTUM_SPREAD_DATA', spread?.momentum ?? []),
    dataPart('CONFIGURATION_DATA', paddedMatrix(2 * configurations, length, configuration)),
    dataPart('MODE_DATA', paddedMatrix(modes.length, length, displacement)),
    dataPart(
      'MODE_SPREAD_DATA',
      modes.flatMap(({ position, momentum }) => [position, momentum]),
    ),
    dataPart('STATE_WEIGHT_DATA', mixture.weights),
    dataPart('LISTED_STATE_DATA', mixture.listed ?? []),
  ];
}
