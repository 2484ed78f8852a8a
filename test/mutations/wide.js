// Errors in wide rows, each made alike on both backends. See scripts/mutations.js.
import { editsOf } from './entries.js';

const { shader, reference, host } = editsOf('dynamics/wide');
const narrow = editsOf('dynamics');

const caughtIn = (tests, errors) =>
  errors.map(([name, only, ...edits]) => ({ name: `Wide rows: ${name}`, tests, only, edits }));

export default [
  ...caughtIn('test/wide/rules.test.ts', [
    [
      'the split step is not corrected',
      'every estimator',
      host('setup', 'CORRECTS: corrects', 'CORRECTS: false'),
    ],
    [
      'a measurement keeps the correction',
      'every estimator',
      shader('uncorrect', '-timestep() / 24.0', '0.0'),
      reference('propagator', 'row.lastChange, 1,', 'row.lastChange, 0,'),
    ],
    [
      "SHARC's probability is Tully's",
      'every estimator',
      shader('methods/fssh', '@if(AS_SHARC) {', '@if(false) {'),
      reference('methods/parts/hop-probabilities', '? sharc :', '? tully :'),
    ],
    [
      "SHARC's hop does not restore the last energy",
      'every estimator',
      shader('hop', '@if(AS_SHARC && !FIELD)', '@if(false)'),
      reference('methods/fssh', 'conditions.AS_SHARC && !conditions.FIELD', 'false'),
    ],
    [
      'an MCH start is a diabatic one',
      'every estimator',
      host(
        'start-data',
        "DIABATIC_START: mixture.basis === 'diabatic'",
        "DIABATIC_START: mixture.basis !== 'adiabatic'",
      ),
      host('start-data', "mixture.basis === 'mch'", 'false'),
    ],
    [
      'the first active state is always drawn',
      'every estimator',
      host('start-data', 'mixture.takesLargest === true', 'false'),
    ],
    [
      'the spin basis is conjugated',
      'every estimator',
      host('spin-data', 'basis.imaginary[at],', '-basis.imaginary[at],'),
    ],
    [
      'the Wigner-like estimator takes off half the dephased part',
      'every estimator',
      host('measurements', 'dephased: 1 }', 'dephased: 0.5 }'),
    ],
    [
      'the classical estimator is the transformed one',
      'every estimator',
      host('measurements', "named === 'classical'", 'false'),
    ],
    [
      'a quadratic term has half its force',
      'every estimator',
      shader('quadratic', 'factor * first', '0.0'),
      ['src/models/matrix/evaluate.ts', 'gradient[second] += weights[element]', 'gradient[second] += 0'],
    ],
    [
      'the field is taken at the end of a substep',
      'dressed complex',
      host('step', '(n + 0.5)', '(n + 1)'),
      reference('propagator', '(n + 0.5)', '(n + 1)'),
    ],
    [
      'the dipole exerts no force',
      'dressed complex',
      shader('weights', '-strength', '0.0'),
      reference('model', 'a, b, -factor * this.strength', 'a, b, 0'),
    ],
    [
      'imaginary elements exert the opposite force',
      'dressed complex',
      shader('weights', 'rho.x, rho.y', 'rho.x, -rho.y'),
      reference('operator', 'weights[imaginary[at]] +=', 'weights[imaginary[at]] -='),
    ],
    [
      'the field pays for every hop',
      'dressed complex',
      shader('hop_cause', '(by_field + length(by_nuclei))', 'by_field'),
      reference('methods/parts/transition', '(driven + this.coupling())', 'driven'),
    ],
    [
      'the coupling is that of the end of the step',
      'dressed complex',
      shader('methods/midstep_states', 'states.y[k].zw + f32', 'f32'),
      reference('methods/parts/transition', 'addMultiple(from, second, 1);', ''),
    ],
    [
      'a density matrix is transposed',
      'dressed complex',
      shader('tally_density', 'select(rho.y,', 'select(-rho.y,'),
      reference('tallies', 'imaginaryProduct(x, j, x, i)', 'imaginaryProduct(x, i, x, j)'),
    ],
  ]),
  ...caughtIn('test/long/wide-rules.test.ts', [
    [
      "Tully's active state keeps its rank",
      'trivial crossings',
      shader('methods/fssh', 'survey().successor', 'count(ACTIVE_STATE_COLUMN)'),
      reference('methods/fssh', 'conditions.AS_SHARC === true', 'true'),
    ],
    [
      "Tully's flows leave out what came back",
      'trivial crossings',
      shader('methods/fssh', 'population + returned / max(sums.y, 1e-30)', 'population'),
      reference('methods/parts/hop-probabilities', ' + returned / left', ''),
    ],
    [
      'a Kramers pair is two surfaces',
      'Kramers pair is one',
      host('model-data', 'form.hasKramersPairs ? 2 : 1', '1'),
    ],
    [
      'an accepted hop does not collapse',
      'Kramers pair is one',
      shader('hop', 'collapses = accepted', 'collapses = false'),
      reference('methods/fssh', '(accepted || conditions', '(conditions'),
    ],
    [
      "hops are forced by the active state's own gap",
      'forced to the lowest',
      shader('methods/fssh', 'min(SURFACE_STATES, STATES - 1u)', 'surface'),
      reference('methods/fssh', 'surfaces.values[surfaces.width]', 'surfaces.values[activeState]'),
    ],
    [
      'a hop goes along the sum of the gradients',
      'forced to the lowest',
      narrow.host('methods/parts/hop', 'second: -1', 'second: 1'),
      reference('methods/parts/transition', 'from, from, -1', 'from, from, 1'),
    ],
    [
      "SHARC's hop restores the last energy in a field too",
      'restores no energy',
      shader('hop', 'AS_SHARC && !FIELD', 'AS_SHARC'),
      reference('methods/fssh', ' && !conditions.FIELD', ''),
    ],
    [
      'mean-field nuclei feel the amplitudes of half a step later',
      'coherences of many',
      shader(
        'methods/mean_field',
        'lead_time())), now)',
        'lead_time())), turned(now, turn_by(-surface.energy * lead_time())))',
      ),
      reference(
        'methods/mean-field',
        'copyAmplitudes(first, second);',
        'copyAmplitudes(first, second); stepper.evolve(second, halfStep);',
      ),
    ],
    [
      "spin mapping's force lacks the trace",
      'trace of the dressed',
      shader('weights', 'rho.x + shift()', 'rho.x'),
      reference('stepper', 'addTrace(shift)', 'addTrace(0)'),
    ],
    [
      'MASH leaves the rival out of its direction',
      'MASH from a focused',
      narrow.host('methods/parts/mash-hops', 'ofRival ? -0.5', 'ofRival ? 0'),
      reference('methods/multistate-mash', 'addCouplings(rival, -1);', ''),
    ],
    [
      'MASH tries again while the rival is falling back',
      'MASH from a',
      shader('methods/multistate_mash', 'lead > real(LEAD_COLUMN)', 'lead > 0.0'),
      reference('methods/multistate-mash', 'leadOver(row) > row.lead', 'true'),
    ],
    [
      'MASH always starts focused',
      'MASH from a sphere',
      narrow.host(
        'methods/parts/mash-hops',
        'FOCUSED: isFocused, ON_SPHERE: !isFocused',
        'FOCUSED: true, ON_SPHERE: false',
      ),
    ],
  ]),
  ...caughtIn('test/long/wide-limits.test.ts', [
    [
      "SHARC's decoherence has the full rate",
      'half the rate',
      narrow.host('methods/parts/fewest-switches', "decoherence === 'energy-based-populations'", 'false'),
    ],
    [
      'hopping: none hops',
      'without hopping',
      narrow.host('methods/parts/attempts', "NEVER_HOPS: hopping === 'none'", 'NEVER_HOPS: false'),
    ],
    [
      "a field's work counts as drift",
      'Rabi',
      shader('finish', '> 1e-7', '> 1e7'),
      reference('stepper', '= 1e-7', '= 1e7'),
    ],
  ]),
  ...caughtIn('test/long/wide-narrow.test.ts', [
    [
      "Langevin's drift has only the new momentum",
      'Langevin',
      shader('drift', '0.5 * change', 'change'),
      reference('methods/classical', 'stepper.timestep / 2);\n  row.initial', '0);\n  row.initial'),
      reference('methods/classical', 'stepper.timestep / 2);\n}', 'stepper.timestep);\n}'),
    ],
    [
      'the modes of a Wigner start are not weighted by the masses',
      'Hessian',
      host('start-data', 'Math.sqrt(mass[k])', 'Math.sqrt(mass[0])'),
    ],
  ]),
];
