// Errors in the samplers, made alike on both backends. scripts/mutations.js plants them.
export default [
  {
    name: 'The stretch move drops z^(d-1)',
    tests: 'test/rules/stretch.test.ts',
    only: 'draws z',
    edits: [
      ['shaders/sampling/stretch.wgsl', '(free_dimensions() - 1.0) * log(z)', '0.0 * log(z)'],
      ['fallback/sampling/stretch.ts', '(settings.freeDimensions - 1) * Math.log(z)', '0'],
    ],
  },
  {
    name: 'The stretch move weighs by z^d',
    tests: 'test/rules/stretch.test.ts',
    only: 'draws z',
    edits: [
      ['shaders/sampling/stretch.wgsl', '(free_dimensions() - 1.0)', 'free_dimensions()'],
      ['fallback/sampling/stretch.ts', '(settings.freeDimensions - 1)', 'settings.freeDimensions'],
    ],
  },
  {
    name: 'The stretch move draws z uniformly',
    tests: 'test/rules/stretch.test.ts',
    only: 'draws z',
    edits: [
      ['shaders/sampling/stretch.wgsl', 'root * root /', '(1.0 + (stretch_scale() + 1.0) * (root - 1.0)) /'],
      ['fallback/sampling/stretch.ts', '((a - 1) * chances[1] + 1) ** 2', '((a * a - 1) * chances[1] + 1)'],
    ],
  },
  {
    name: 'The stretch move ignores its scale',
    tests: 'test/rules/stretch.test.ts',
    only: 'draws z',
    edits: [['src/sampling/settings.ts', '? sampler.scale :', '? 2 :']],
  },
  {
    name: 'The stretch move counts fixed coordinates in d',
    tests: 'test/rules/stretch.test.ts',
    only: 'harmonic polymer',
    edits: [['src/sampling/settings.ts', 'freeDimensions: dimensions', 'freeDimensions: space.free.length']],
  },
  {
    name: "The stretch move leaves out a polymer's springs",
    tests: 'test/rules/stretch.test.ts',
    only: 'harmonic polymer',
    edits: [
      ['shaders/sampling/stretch.wgsl', ' + springs(position)', ''],
      ['fallback/sampling/stretch.ts', ' + walker.springs(proposal)', ''],
    ],
  },
  {
    name: 'The stretch move takes its partner from the coldest replicas',
    tests: 'test/rules/stretch.test.ts',
    only: 'own temperature',
    edits: [
      ['shaders/sampling/stretch.wgsl', '(slot + REPLICAS) % SLOTS', '(slot - rung + REPLICAS) % SLOTS'],
      [
        'fallback/sampling/walker.ts',
        '(this.slot + shape.replicas)',
        '(this.slot - this.rung + shape.replicas)',
      ],
    ],
  },
  {
    name: 'Differential evolution has γ = 2.38/√d',
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'moves by',
    edits: [['src/sampling/settings.ts', 'Math.sqrt(2 * dimensions)', 'Math.sqrt(dimensions)']],
  },
  {
    name: 'Differential evolution never leaps',
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'moves by',
    edits: [
      ['shaders/sampling/differential-evolution.wgsl', 'LEAPS = 0.1', 'LEAPS = 0.0'],
      ['fallback/sampling/differential-evolution.ts', 'LEAPS = 0.1', 'LEAPS = 0'],
    ],
  },
  {
    name: 'Differential evolution leaps by 0.9 of the difference',
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'moves by',
    edits: [
      ['shaders/sampling/differential-evolution.wgsl', 'usual, 1.0,', 'usual, 0.9,'],
      ['fallback/sampling/differential-evolution.ts', 'LEAPS ? 1 :', 'LEAPS ? 0.9 :'],
    ],
  },
  {
    name: 'Differential evolution does not vary γ',
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'moves by',
    edits: [
      ['shaders/sampling/differential-evolution.wgsl', 'GAMMA_SPREAD = 0.1', 'GAMMA_SPREAD = 0.0'],
      ['fallback/sampling/differential-evolution.ts', 'GAMMA_SPREAD = 0.1', 'GAMMA_SPREAD = 0'],
    ],
  },
  {
    name: 'Differential evolution may take one walker twice',
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'moves by',
    edits: [
      ['shaders/sampling/differential-evolution.wgsl', 'dispatch.rows - 1u', 'dispatch.rows'],
      ['fallback/sampling/differential-evolution.ts', '(partners - 1)', 'partners'],
    ],
  },
  {
    name: "Differential evolution weakens a polymer's springs by a fifth",
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'springs',
    edits: [
      ['shaders/sampling/differential-evolution.wgsl', 'springs(position)', '0.8 * springs(position)'],
      [
        'fallback/sampling/differential-evolution.ts',
        'walker.springs(proposal)',
        '0.8 * walker.springs(proposal)',
      ],
    ],
  },
  {
    name: 'A Gaussian Metropolis step is 10% too long',
    tests: 'test/rules/metropolis.test.ts',
    only: 'normal number',
    edits: [
      ['shaders/sampling/metropolis.wgsl', 'kick = kicks[k]', 'kick = 1.1 * kicks[k]'],
      ['fallback/sampling/metropolis.ts', ': kicks[k])', ': 1.1 * kicks[k])'],
    ],
  },
  {
    name: "Metropolis accepts by Barker's rule",
    tests: 'test/rules/metropolis.test.ts',
    only: 'normal number',
    edits: [
      [
        'shaders/sampling/walker.wgsl',
        'passes(gain + bias, chance)',
        'passes(gain + bias, chance / (1.0 - chance))',
      ],
      ['fallback/sampling/walker.ts', '!(chance <', '!(chance / (1 - chance) <'],
    ],
  },
  {
    name: 'A single-atom Metropolis move drops 1/√d',
    tests: 'test/rules/metropolis.test.ts',
    only: 'single free atom',
    edits: [
      ['shaders/sampling/metropolis.wgsl', ' / sqrt(f32(AXES))', ''],
      ['fallback/sampling/metropolis.ts', ' / Math.sqrt(shape.axes)', ''],
    ],
  },
  {
    name: "Metropolis's usual movement ratio counts fixed atoms",
    tests: 'test/rules/metropolis.test.ts',
    only: 'count of free atoms',
    edits: [['src/sampling/settings.ts', '1 / atoms.length', 'axes / fixed.length']],
  },
  {
    name: 'Metropolis counts a move that selects nothing',
    tests: 'test/rules/metropolis.test.ts',
    only: 'given ratio',
    edits: [
      ['shaders/sampling/metropolis.wgsl', 'count_move(moved_species != 0u', 'count_move(true'],
      ['fallback/sampling/metropolis.ts', 'if (movedSpecies === 0) return;', ''],
    ],
  },
  {
    name: "Metropolis tunes each species by the first free one's acceptance",
    tests: 'test/rules/metropolis.test.ts',
    only: 'tunes',
    edits: [['src/sampling/tuning.ts', 'tallies.species + n', 'tallies.species + 1']],
  },
  {
    name: 'A model is sampled 2% too cold',
    tests: 'test/rules/metropolis.test.ts',
    only: 'given ratio',
    edits: [['src/sampling/surface.ts', 'inverseTemperature: 1 /', 'inverseTemperature: 1.02 /']],
  },
  {
    name: 'A cell wraps about its origin',
    tests: 'test/rules/metropolis.test.ts',
    only: 'given ratio',
    edits: [
      ['shaders/sampling/cell.wgsl', 'floor(fraction)', 'floor(fraction + 0.5)'],
      ['fallback/sampling/cell.ts', '* value, 0)', '* value, 0.5)'],
    ],
  },
  {
    name: 'A cell wraps a fixed atom',
    tests: 'test/rules/metropolis.test.ts',
    only: 'count of free atoms',
    edits: [
      ['shaders/sampling/cell.wgsl', 'step_size(atom * AXES) > 0.0', 'true'],
      ['fallback/sampling/cell.ts', 'if (walker.stepSize(first) === 0) continue;', ''],
    ],
  },
  {
    name: 'A cell wraps along a vector that is not periodic',
    tests: 'test/rules/metropolis.test.ts',
    only: 'given ratio',
    edits: [['src/initial/cell.ts', 'periodic[axis] ? row', 'true ? row']],
  },
  {
    name: 'An upper bound lets walkers 0.05 past it',
    tests: 'test/rules/metropolis.test.ts',
    only: 'normal number',
    edits: [
      ['shaders/sampling/density.wgsl', '< upper_bound(k)', '< upper_bound(k) + 0.05'],
      ['fallback/sampling/target.ts', '< upperBound[k]', '< upperBound[k] + 0.05'],
    ],
  },
  {
    name: 'HMC takes one leapfrog step too few',
    tests: 'test/rules/hmc.test.ts',
    only: 'leapfrog steps',
    edits: [['src/sampling/shape.ts', '? sampler.leapfrogSteps :', '? sampler.leapfrogSteps - 1 :']],
  },
  {
    name: "HMC's force is 2% too weak",
    tests: 'test/rules/hmc.test.ts',
    only: 'leapfrog steps',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'force = power *', 'force = 0.98 * power *'],
      ['fallback/sampling/hmc.ts', '(walker.coldness * gradient[k]', '(0.98 * walker.coldness * gradient[k]'],
    ],
  },
  {
    name: "HMC's jitter is halved",
    tests: 'test/rules/hmc.test.ts',
    only: 'leapfrog steps',
    edits: [
      ['shaders/sampling/hmc.wgsl', '(2.0 * chances.w - 1.0)', '(chances.w - 0.5)'],
      ['fallback/sampling/hmc.ts', '(2 * walker.chances[3] - 1)', '(walker.chances[3] - 0.5)'],
    ],
  },
  {
    name: 'HMC keeps its momentum at a bound',
    tests: 'test/rules/hmc.test.ts',
    only: 'leapfrog steps',
    edits: [
      ['shaders/sampling/hmc.wgsl', '- x, -p)', '- x, p)'],
      ['fallback/sampling/hmc.ts', 'p[k] = -p[k];', ''],
    ],
  },
  {
    name: 'HMC accepts by half of its energy error',
    tests: 'test/rules/hmc.test.ts',
    only: 'leapfrog steps',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'consider(proposal, bias,', 'consider(proposal, bias - gain / 2.0,'],
      ['fallback/sampling/hmc.ts', 'logDensity, bias, walker', 'logDensity, bias + energyError / 2, walker'],
    ],
  },
  {
    name: 'HMC has one step for all parameters',
    tests: 'test/rules/hmc.test.ts',
    only: 'diagonal metric',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'own_step_size(k)', 'own_step_size(0u)'],
      ['fallback/sampling/hmc.ts', 'walker.stepSize(k)', 'walker.stepSize(0)'],
    ],
  },
  {
    name: "HMC's metric follows the variances",
    tests: 'test/rules/hmc.test.ts',
    only: 'tunes the metric',
    edits: [
      ['src/sampling/tuning.ts', 'scale[at] / Math.sqrt(scatter[at])', 'scale[at] / scatter[at]'],
      ['src/sampling/tuning.ts', '= Math.sqrt(scatter[at])', '= scatter[at]'],
    ],
  },
  {
    name: 'HMC diverges only at a rise of 2000',
    tests: 'test/rules/hmc.test.ts',
    only: 'divergence',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'DIVERGENCE = 1000', 'DIVERGENCE = 2000'],
      ['fallback/sampling/hmc.ts', 'DIVERGENCE = 1000', 'DIVERGENCE = 2000'],
    ],
  },
  {
    name: 'HMC does not temper its force',
    tests: 'test/rules/polymer.test.ts',
    only: 'HMC',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'power * slope.gradient', 'slope.gradient'],
      ['fallback/sampling/hmc.ts', 'walker.coldness * gradient', 'gradient'],
    ],
  },
  {
    name: "HMC's force leaves out half of the springs",
    tests: 'test/rules/polymer.test.ts',
    only: 'HMC',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'force -= stiffness', 'force -= 0.5 * stiffness'],
      ['fallback/sampling/hmc.ts', '- settings.stiffness', '- 0.5 * settings.stiffness'],
    ],
  },
  {
    name: "Tempering's swap has 0.9 of its exponent",
    tests: 'test/rules/tempering.test.ts',
    only: 'swaps from',
    edits: [
      ['shaders/sampling/tempering.wgsl', '* gain,', '* gain * 0.9,'],
      ['fallback/sampling/tempering.ts', 'Math.exp(gap *', 'Math.exp(0.9 * gap *'],
    ],
  },
  {
    name: "Tempering's ladder stops short of the hottest",
    tests: 'test/rules/tempering.test.ts',
    only: 'swaps from',
    edits: [['src/sampling/settings.ts', '(tempering.replicas - 1)', 'tempering.replicas']],
  },
  {
    name: "Tempering's swap is decided by the number that decided the move",
    tests: 'test/rules/tempering.test.ts',
    only: 'swaps from',
    edits: [
      ['shaders/sampling/tempering.wgsl', 'chances.z', 'chances.x'],
      ['fallback/sampling/tempering.ts', 'chances[2]', 'chances[0]'],
    ],
  },
  {
    name: "Tempering weakens a polymer's springs",
    tests: 'test/rules/polymer.test.ts',
    only: 'HMC',
    edits: [
      ['shaders/sampling/hmc.wgsl', 'bias = springs(', 'bias = power * springs('],
      ['fallback/sampling/hmc.ts', 'bias = walker.springs(', 'bias = walker.coldness * walker.springs('],
    ],
  },
  {
    name: "A polymer's modes have the frequencies of a continuous ring",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      [
        'src/sampling/space.ts',
        'Math.sin((mode * Math.PI) / beads)',
        '((Math.min(mode, beads - mode) * Math.PI) / beads)',
      ],
    ],
  },
  {
    name: "A polymer's modes are redrawn 2% too wide",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      ['shaders/sampling/metropolis.wgsl', 'kicks[k] * inverseSqrt', '1.02 * kicks[k] * inverseSqrt'],
      ['fallback/sampling/metropolis.ts', '= kicks[k] /', '= (1.02 * kicks[k]) /'],
    ],
  },
  {
    name: "A polymer's redraw counts the springs twice",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      ['shaders/sampling/metropolis.wgsl', '0.0, chances.y', 'springs(position), chances.y'],
      [
        'fallback/sampling/metropolis.ts',
        '0, walker.chances[1]',
        'walker.springs(proposal), walker.chances[1]',
      ],
    ],
  },
  {
    name: 'A single-atom move redraws every polymer',
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      ['shaders/sampling/metropolis.wgsl', 'atom_number(k % PARAMETERS) == atom', 'true'],
      ['fallback/sampling/metropolis.ts', 'settings.atomNumber[k % parameters] !== atom', 'false'],
    ],
  },
  {
    name: "A polymer's usual internal ratio is 2/n",
    tests: 'test/rules/polymer.test.ts',
    only: 'undefined',
    edits: [['src/sampling/tuning.ts', '1 / shape.beads', '2 / shape.beads']],
  },
  {
    name: "A polymer's redraws are tuned to an acceptance of 0.5",
    tests: 'test/rules/polymer.test.ts',
    only: 'tunes',
    edits: [['src/sampling/tuning.ts', 'INTERNAL_ACCEPTANCE = 0.4', 'INTERNAL_ACCEPTANCE = 0.5']],
  },
  {
    name: "A polymer's paired modes lack √2",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      ['shaders/sampling/polymer.wgsl', 'sqrt(2.0)', '1.0'],
      ['fallback/sampling/polymer.ts', 'Math.SQRT2', '1'],
    ],
  },
  {
    name: "A polymer's virial is not taken about the centroid",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      ['shaders/sampling/estimators.wgsl', 'k = PARAMETERS', 'k = 0u'],
      ['fallback/sampling/estimators.ts', 'k = parameters', 'k = 0'],
    ],
  },
  {
    name: "A polymer's kinetic energy counts fixed atoms",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [['src/sampling/quantities.ts', '(centroids - virial)', '(parameters - virial)']],
  },
  {
    name: "A polymer's primitive estimator counts every bead of a classical atom",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [['src/sampling/quantities.ts', 'settings.freeDimensions / 2', '(centroids * shape.beads) / 2']],
  },
  {
    name: "A polymer's formulas are taken at one bead",
    tests: 'test/rules/polymer.test.ts',
    only: 'single-atom',
    edits: [
      ['shaders/sampling/estimators.wgsl', 'mode_shapes(bead)', 'mode_shapes(0u)'],
      ['fallback/sampling/estimators.ts', 'bead(state, bead, x)', 'bead(state, 0, x)'],
    ],
  },
  {
    name: 'A polymer between bounds keeps the virial estimator',
    tests: 'test/rules/differential-evolution.test.ts',
    only: 'springs',
    edits: [['src/sampling/shape.ts', '!bounded &&', '']],
  },
];
