// Errors in what methods do at the edge of their range. See scripts/mutations.js.
import { editsOf } from './entries.js';

const { shader, reference, host } = editsOf('dynamics');
const sample = editsOf('sample');

const caughtIn = (folder, errors) =>
  errors.map(([name, only, ...edits]) => ({
    name,
    tests: `test/${folder}/out-of-range.test.ts`,
    only,
    edits,
  }));

export default [
  ...caughtIn('physics', [
    [
      'Out of range: LZBL takes three points at a narrow crossing',
      'narrower',
      shader('methods/parts/gap_minimum', 'is_linear | any(', 'any('),
      reference('methods/parts/gap-minimum', 'isLinear || spans', 'spans'),
    ],
    [
      'Out of range: LZBL hops at a jump',
      'at a jump',
      shader('methods/parts/gap_minimum', 'JUMP_STEEPNESS = 4.0', 'JUMP_STEEPNESS = 4e6'),
      reference('methods/parts/gap-minimum', 'JUMP_STEEPNESS = 4', 'JUMP_STEEPNESS = 4e6'),
    ],
    [
      'Out of range: the branches of a condition lose the difference of their constants',
      'at a jump',
      ['src/models/diagonal.ts', "graph.apply('sub', own, constant)", 'graph.zero'],
    ],
    [
      'Out of range: an unwrapped coordinate keeps only its last wrap',
      'unwrapped',
      shader('cell', 'row.cell_shift[first + k] +=', 'row.cell_shift[first + k] ='),
      reference('cell', 'shift[first + k] +=', 'shift[first + k] ='),
    ],
    [
      'Out of range: a periodic parameter is averaged across its bounds',
      'periodic parameter',
      sample.host('run/centres', 'period[k] > 0 ? about', 'period[k] < 0 ? about'),
    ],
  ]),
  ...caughtIn('long', [
    [
      'Out of range: LZBL overlooks a rival hop',
      'two likely hops',
      shader('methods/lzbl', 'min(near[r], chance)', '0.0'),
      reference('methods/lzbl', 'Math.min(rival, chance)', '0'),
    ],
    [
      'Out of range: LZBL hops at the corner that two other states make',
      'corner',
      shader('methods/lzbl', ' & !is_borrowed(bends, own, r)', ''),
      reference('methods/lzbl', ' && !isBorrowed(bends, own, r)', ''),
    ],
    [
      'Out of range: Nosé-Hoover counts one motion too many',
      'brings the vibration',
      host('motions/still-motions', 'mass.length - moving', 'mass.length - moving - 1'),
    ],
    [
      'Out of range: a frozen mode is displaced',
      'frozen mode',
      [
        'src/initial/thermal.ts',
        '{ ...spreads(frequency), position: 0 }',
        '{ ...spreads(frequency), momentum: 0 }',
      ],
    ],
    [
      "Out of range: a false well's coupling counts once",
      'false well',
      ['src/models/false-well.ts', '(i === j ? 1 : 2) * mixture', 'mixture'],
    ],
    [
      'Out of range: a stretch may go past the far side of the circle',
      'stretch samples a periodic',
      ['shaders/sample/circle.wgsl', '<= 0.5', '<= 5.0'],
      sample.reference('samplers/stretch', 'isReversible = false', 'isReversible = true'),
    ],
    [
      'Out of range: HMC bounces off the bounds of a periodic parameter',
      'passes through',
      sample.shader('samplers/hmc', 'period(k) == 0.0', 'period(k) >= 0.0'),
      sample.reference('samplers/hmc', 'settings.period[k] > 0', 'settings.period[k] < 0'),
    ],
  ]),
];
