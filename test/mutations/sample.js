// Errors in the samplers, made alike on both backends. scripts/mutations.js plants them.
import { caughtBy, editsOf } from './entries.js';

const { shader, reference, host } = editsOf('sample');

export default [
  ...caughtBy('stretch', [
    [
      'The stretch move drops z^(d-1)',
      'draws z',
      shader('samplers/stretch', '(free_dimensions() - 1.0) * log(z)', '0.0 * log(z)'),
      reference('samplers/stretch', '(settings.freeDimensions - 1) * Math.log(z)', '0'),
    ],
    [
      'The stretch move weighs by z^d',
      'draws z',
      shader('samplers/stretch', '(free_dimensions() - 1.0)', 'free_dimensions()'),
      reference('samplers/stretch', '(settings.freeDimensions - 1)', 'settings.freeDimensions'),
    ],
    [
      'The stretch move draws z uniformly',
      'draws z',
      shader('samplers/stretch', 'root * root /', '(1.0 + (stretch_scale() + 1.0) * (root - 1.0)) /'),
      reference('samplers/stretch', '((a - 1) * chances[1] + 1) ** 2', '((a * a - 1) * chances[1] + 1)'),
    ],
    [
      'The stretch move ignores its scale',
      'draws z',
      host('samplers/stretch', 'stretchScale: scale', 'stretchScale: 2'),
    ],
    [
      'The stretch move counts fixed coordinates in d',
      'harmonic polymer',
      host('samplers/stretch', 'freeDimensions(space)', 'space.free.length'),
    ],
    [
      "The stretch move leaves out a polymer's springs",
      'harmonic polymer',
      shader('samplers/stretch', ' + springs(position)', ''),
      reference('samplers/stretch', ' + walker.springs(proposal)', ''),
    ],
    [
      'The stretch move takes its partner from the coldest replicas',
      'own temperature',
      shader(
        'samplers/stretch',
        '(slot + REPLICAS) % SLOTS',
        '(slot - package::sample::walker::rung + REPLICAS) % SLOTS',
      ),
      reference('walker', '(this.slot + shape.replicas)', '(this.slot - this.rung + shape.replicas)'),
    ],
  ]),
  ...caughtBy('differential-evolution', [
    [
      'Differential evolution has γ = 2.38/√d',
      'moves by',
      host('samplers/differential-evolution', '2 * freeDimensions', 'freeDimensions'),
    ],
    [
      'Differential evolution never leaps',
      'moves by',
      shader('samplers/differential_evolution', 'LEAPS = 0.1', 'LEAPS = 0.0'),
      reference('samplers/differential-evolution', 'LEAPS = 0.1', 'LEAPS = 0'),
    ],
    [
      'Differential evolution leaps by 0.9 of the difference',
      'moves by',
      shader('samplers/differential_evolution', 'usual, 1.0,', 'usual, 0.9,'),
      reference('samplers/differential-evolution', 'LEAPS ? 1 :', 'LEAPS ? 0.9 :'),
    ],
    [
      'Differential evolution does not vary γ',
      'moves by',
      shader('samplers/differential_evolution', 'GAMMA_SPREAD = 0.1', 'GAMMA_SPREAD = 0.0'),
      reference('samplers/differential-evolution', 'GAMMA_SPREAD = 0.1', 'GAMMA_SPREAD = 0'),
    ],
    [
      'Differential evolution may take one walker twice',
      'moves by',
      shader('samplers/differential_evolution', 'dispatch.rows - 1u', 'dispatch.rows'),
      reference('samplers/differential-evolution', '(partners - 1)', 'partners'),
    ],
    [
      "Differential evolution weakens a polymer's springs by a fifth",
      'springs',
      shader('samplers/differential_evolution', 'springs(position)', '0.8 * springs(position)'),
      reference(
        'samplers/differential-evolution',
        'walker.springs(proposal)',
        '0.8 * walker.springs(proposal)',
      ),
    ],
    ['A polymer between bounds keeps the virial estimator', 'springs', host('plan/shape', '!bounded &&', '')],
  ]),
  ...caughtBy('metropolis', [
    [
      'A Gaussian Metropolis step is 10% too long',
      'normal number',
      shader('samplers/metropolis', 'kick = kicks[k]', 'kick = 1.1 * kicks[k]'),
      reference('samplers/metropolis', ': kicks[k])', ': 1.1 * kicks[k])'),
    ],
    [
      "Metropolis accepts by Barker's rule",
      'normal number',
      shader('walker', 'passes(gain + bias, chance)', 'passes(gain + bias, chance / (1.0 - chance))'),
      reference('walker', '!(chance <', '!(chance / (1 - chance) <'),
    ],
    [
      'A single-atom Metropolis move drops 1/√d',
      'single free atom',
      shader('samplers/metropolis', ' / sqrt(f32(AXES))', ''),
      reference('samplers/metropolis', ' / Math.sqrt(shape.axes)', ''),
    ],
    [
      "Metropolis's usual movement ratio counts fixed atoms",
      'count of free atoms',
      host('samplers/metropolis', '1 / freeAtoms', 'space.axes / space.fixed.length'),
    ],
    [
      'Metropolis counts a move that selects nothing',
      'given ratio',
      shader('samplers/metropolis', 'count_move(moved_species != 0u', 'count_move(true'),
      reference('samplers/metropolis', 'if (movedSpecies === 0) return;', ''),
    ],
    [
      "Metropolis tunes each species by the first free one's acceptance",
      'tunes',
      host('run/tuning', 'tallies.species + n', 'tallies.species + 1'),
    ],
    [
      'A model is sampled 2% too cold',
      'given ratio',
      host('densities/boltzmann', 'inverseTemperature: 1 /', 'inverseTemperature: 1.02 /'),
    ],
    [
      'A cell wraps about its origin',
      'given ratio',
      shader('cell', 'floor(fraction)', 'floor(fraction + 0.5)'),
      reference('cell', '* value, 0)', '* value, 0.5)'),
    ],
    [
      'A cell wraps a fixed atom',
      'count of free atoms',
      shader('cell', 'step_size(atom * AXES) > 0.0', 'true'),
      reference('cell', 'if (walker.stepSize(first) === 0) continue;', ''),
    ],
    [
      'A cell wraps along a vector that is not periodic',
      'given ratio',
      ['src/initial/cell.ts', 'periodic[axis] ? row', 'true ? row'],
    ],
    [
      'An upper bound lets walkers 0.05 past it',
      'normal number',
      shader('evaluate', '< upper_bound(k)', '< upper_bound(k) + 0.05'),
      ['src/models/sampling/target.ts', '< upperBound[k]', '< upperBound[k] + 0.05'],
    ],
  ]),
  ...caughtBy('hmc', [
    [
      'HMC takes one leapfrog step too few',
      'leapfrog steps',
      host('samplers/hmc', 'STEPS: options.leapfrogSteps', 'STEPS: options.leapfrogSteps - 1'),
      host(
        'samplers/hmc',
        '{ leapfrogSteps: options.leapfrogSteps',
        '{ leapfrogSteps: options.leapfrogSteps - 1',
      ),
    ],
    [
      "HMC's force is 2% too weak",
      'leapfrog steps',
      shader('samplers/hmc', 'force = power *', 'force = 0.98 * power *'),
      reference(
        'samplers/hmc',
        '(walker.temperingPower * gradient[k]',
        '(0.98 * walker.temperingPower * gradient[k]',
      ),
    ],
    [
      "HMC's jitter is halved",
      'leapfrog steps',
      shader('samplers/hmc', '(2.0 * chances.w - 1.0)', '(chances.w - 0.5)'),
      reference('samplers/hmc', '(2 * walker.chances[3] - 1)', '(walker.chances[3] - 0.5)'),
    ],
    [
      'HMC keeps its momentum at a bound',
      'leapfrog steps',
      shader('samplers/hmc', '- x, -p)', '- x, p)'),
      reference('samplers/hmc', 'p[k] = -p[k];', ''),
    ],
    [
      'HMC accepts by half of its energy error',
      'leapfrog steps',
      shader(
        'samplers/hmc',
        'metropolis_test(proposal, bias,',
        'metropolis_test(proposal, bias - gain / 2.0,',
      ),
      reference('samplers/hmc', 'logDensity, bias, walker', 'logDensity, bias + energyError / 2, walker'),
    ],
    [
      'HMC has one step for all parameters',
      'diagonal metric',
      shader('samplers/hmc', 'rung_step_size(k)', 'rung_step_size(0u)'),
      reference('samplers/hmc', 'walker.stepSize(k)', 'walker.stepSize(0)'),
    ],
    [
      "HMC's metric follows the variances",
      'tunes the metric',
      host('run/tuning', 'scale[at] / Math.sqrt(scatter[at])', 'scale[at] / scatter[at]'),
      host('run/tuning', '= Math.sqrt(scatter[at])', '= scatter[at]'),
    ],
    [
      'HMC diverges only at a rise of 2000',
      'divergence',
      shader('samplers/hmc', 'DIVERGENCE = 1000', 'DIVERGENCE = 2000'),
      reference('samplers/hmc', 'DIVERGENCE = 1000', 'DIVERGENCE = 2000'),
    ],
  ]),
  ...caughtBy('polymer', [
    [
      'HMC does not temper its force',
      'HMC',
      shader('samplers/hmc', 'power * slope.gradient', 'slope.gradient'),
      reference('samplers/hmc', 'walker.temperingPower * gradient', 'gradient'),
    ],
    [
      "HMC's force leaves out half of the springs",
      'HMC',
      shader('samplers/hmc', 'force -= stiffness', 'force -= 0.5 * stiffness'),
      reference('samplers/hmc', '- settings.stiffness', '- 0.5 * settings.stiffness'),
    ],
    [
      "Tempering weakens a polymer's springs",
      'HMC',
      shader('samplers/hmc', 'bias = springs(', 'bias = power * springs('),
      reference('samplers/hmc', 'bias = walker.springs(', 'bias = walker.temperingPower * walker.springs('),
    ],
    [
      "A polymer's modes have the frequencies of a continuous ring",
      'single-atom',
      host(
        'plan/space',
        'Math.sin((mode * Math.PI) / beads)',
        '((Math.min(mode, beads - mode) * Math.PI) / beads)',
      ),
    ],
    [
      "A polymer's modes are redrawn 2% too wide",
      'single-atom',
      shader('samplers/metropolis', 'kicks[k] * inverseSqrt', '1.02 * kicks[k] * inverseSqrt'),
      reference('samplers/metropolis', '= kicks[k] /', '= (1.02 * kicks[k]) /'),
    ],
    [
      "A polymer's redraw counts the springs twice",
      'single-atom',
      shader(
        'samplers/metropolis',
        '0.0, chances.y',
        'package::sample::evaluate::springs(position), chances.y',
      ),
      reference('samplers/metropolis', '0, walker.chances[1]', 'walker.springs(proposal), walker.chances[1]'),
    ],
    [
      'A single-atom move redraws every polymer',
      'single-atom',
      shader('samplers/metropolis', 'atom_number(k % PARAMETERS) == atom', 'true'),
      reference('samplers/metropolis', 'settings.atomNumber[k % parameters] !== atom', 'false'),
    ],
    [
      "A polymer's usual internal ratio is 2/n",
      'undefined',
      host('samplers/metropolis', '1 / beads', '2 / beads'),
    ],
    [
      "A polymer's redraws are tuned to an acceptance of 0.5",
      'tunes',
      host('samplers/metropolis', 'INTERNAL_ACCEPTANCE = 0.4', 'INTERNAL_ACCEPTANCE = 0.5'),
    ],
    [
      "A polymer's paired modes lack √2",
      'single-atom',
      shader('polymer', 'sqrt(2.0)', '1.0'),
      ['src/models/sampling/ring-polymer.ts', 'Math.SQRT2', '1'],
    ],
    [
      "A polymer's virial is not taken about the centroid",
      'single-atom',
      shader('estimators', 'k = PARAMETERS', 'k = 0u'),
      reference('estimators', 'k = parameters', 'k = 0'),
    ],
    [
      "A polymer's kinetic energy counts fixed atoms",
      'single-atom',
      host('run/frame', '(centroids - virial)', '(parameters - virial)'),
    ],
    [
      "A polymer's primitive estimator counts every bead of a classical atom",
      'single-atom',
      host('run/frame', 'dimensions / 2', '(centroids * shape.beads) / 2'),
    ],
    [
      "A polymer's formulas are taken at one bead",
      'single-atom',
      shader('estimators', 'mode_shapes(bead)', 'mode_shapes(0u)'),
      reference('estimators', 'bead(state, bead, x)', 'bead(state, 0, x)'),
    ],
  ]),
  ...caughtBy('tempering', [
    [
      "Tempering's swap has 0.9 of its exponent",
      'swaps from',
      shader('tempering', '* gain,', '* gain * 0.9,'),
      reference('tempering', 'Math.exp(gap *', 'Math.exp(0.9 * gap *'),
    ],
    [
      "Tempering's ladder stops short of the hottest",
      'swaps from',
      host('plan/settings', '(replicas - 1)', 'replicas'),
    ],
    [
      "Tempering's swap is decided by the number that decided the move",
      'swaps from',
      shader('tempering', 'chances.z', 'chances.x'),
      reference('tempering', 'chances[2]', 'chances[0]'),
    ],
  ]),
];
