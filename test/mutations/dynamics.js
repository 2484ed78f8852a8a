// Errors in the dynamics methods, each made alike on both backends. See scripts/mutations.js.

const shader = (name, old, planted) => [`shaders/dynamics/${name}.wgsl`, old, planted];
const reference = (name, old, planted) => [`fallback/dynamics/${name}.ts`, old, planted];
const host = (name, old, planted) => [`src/dynamics/${name}.ts`, old, planted];

/** Each error is its name, words from the name of the test that catches it, and its edits. */
const caughtBy = (file, errors) =>
  errors.map(([name, only, ...edits]) => ({ name, tests: `test/rules/${file}.test.ts`, only, edits }));

export default [
  ...caughtBy('fssh', [
    [
      'FSSH does not divide the flow by the active population',
      'follow the flow',
      shader('switches', 'pick(transfer.population, row.active_state)', '1.0'),
      reference('switches', 'integrator.population(row.activeState)', '1'),
    ],
    [
      'FSSH adds up its chances instead of compounding them',
      'follow the flow',
      shader('switches', 'probability * (1.0 + row.hop_margin)', 'probability'),
      reference('switches', '(1 + row.hopMargin) * (1 - probability) - 1', 'row.hopMargin - probability'),
    ],
    [
      'FSSH always hops to the first state that gains',
      'follow the flow',
      shader('switches', 'drawn_from(verdict.flow, uniform_number)', 'drawn_from(verdict.flow, 0.0)'),
      reference('switches', 'drawnFrom(this.flow, uniform)', 'drawnFrom(this.flow, 0)'),
    ],
    [
      'FSSH rescales along the coupling of the end of the step',
      'follow the flow',
      shader('hop', 'identity(), 0.5, mixing', 'identity(), 0.0, mixing'),
      reference('hop', '(old + Number(i === state)) / 2', 'Number(i === state)'),
    ],
    [
      'FSSH takes the larger root for a hop',
      'follow the flow',
      shader('hop', 'select(1.0, -1.0, b < 0.0)', 'select(-1.0, 1.0, b < 0.0)'),
      reference('hop', 'speed < 0 ? -1 : 1', 'speed < 0 ? 1 : -1'),
    ],
    [
      'FSSH halves the coherences of its estimator',
      'follow the flow',
      shader('switches', 'amplitudes(), 1.0, 0.0', 'amplitudes(), 0.5, 0.0'),
      reference('switches', 'amplitudeDensity(row)', 'amplitudeDensity(row, 0.5)'),
    ],
    [
      'FSSH halves the instantaneous chance',
      'draw at every step',
      shader('switches', '.x < probability', '.x < 0.5 * probability'),
      reference('switches', '[0] < probability', '[0] < probability / 2'),
    ],
    [
      'FSSH stops a frustrated motion instead of reversing it',
      'draw at every step',
      shader('hop', '-b / a', '-0.5 * b / a'),
      reference('hop', '-2 * speed', '-speed'),
    ],
    [
      'FSSH rescales along the sum of the gradients',
      'draw at every step',
      shader('hop', 'projector(to), -1.0', 'projector(to), 1.0'),
      reference('hop', 'Number(i === to) -', 'Number(i === to) +'),
    ],
    [
      'FSSH does not collapse at a frustrated attempt',
      'draw at every step',
      host('methods/fssh', "decoherence === 'attempted-hops'", 'false'),
    ],
    [
      'FSSH collapses at a frustrated attempt under accepted-hops',
      'Poisson',
      host('methods/fssh', "decoherence === 'attempted-hops'", 'true'),
    ],
    ["FSSH ignores Poisson's chance", 'Poisson', host('methods/fssh', "probability === 'poisson'", 'false')],
    [
      'FSSH takes a given threshold for its margin',
      'Poisson',
      host('methods/fssh', 'zeta / (1 - zeta)', 'zeta'),
    ],
    [
      'FSSH damps the population and not the amplitude',
      'energy-based',
      shader('decoherence', 'time * kinetic', '0.5 * time * kinetic'),
      reference('decoherence', '/ lifetime(j)', '/ lifetime(j) / 2'),
    ],
    [
      'FSSH doubles the default decoherence energy',
      'energy-based',
      ['src/job/dynamics/method.ts', 'DECOHERENCE_ENERGY = 0.1', 'DECOHERENCE_ENERGY = 0.2'],
    ],
    [
      "FSSH forces hops by the active state's own gap",
      'forced to the lowest',
      shader('switches', 'state_of_rank(row.energy, 1u)', 'row.active_state'),
      reference('switches', 'stateOfRank(energy, 1)', 'activeState'),
    ],
    [
      'FSSH takes the diabatic coupling of the end of the step',
      'between diabatic',
      shader('split', '0.5, half.old_interaction, 0.5', '0.0, half.old_interaction, 1.0'),
      reference('split', '(old + row.interaction[at]) / 2', 'row.interaction[at]'),
    ],
    [
      'FSSH halves the flow between diabatic states',
      'between diabatic',
      shader('split', 'half.before, 1.0, transfer.after), 0.25', 'half.before, 1.0, transfer.after), 0.125'),
      reference('split', 'timestep * flux(diabatic.w', '0.5 * timestep * flux(diabatic.w'),
    ],
    [
      'FSSH gives the field every hop that it has a part in',
      'a field causes',
      shader('switches', '(driven + kinetic)', 'driven'),
      reference('switches', '(driven + kinetic)', 'driven'),
    ],
    [
      'FSSH takes the field at the start of the step',
      'a field causes',
      shader('split', 'row.step, 0.5', 'row.step, 0.0'),
      reference('split', 'row.step + 0.5', 'row.step'),
    ],
  ]),
  ...caughtBy('afssh', [
    [
      'A-FSSH doubles the collapse rate',
      'constant force',
      shader('afssh', '0.5 * timestep() * force[j]', 'timestep() * force[j]'),
      reference('afssh', '? -1 : 1)) / 2', '? -1 : 1))'),
    ],
    [
      'A-FSSH drops the sign of ΔP from the rate',
      'past a crossing',
      shader('afssh', 'select(1.0, -1.0, momentum[j] < 0.0)', 'sign(position[j])'),
      reference('afssh', '(momentum < 0 ? -1 : 1)', 'Math.sign(position)'),
    ],
    [
      'A-FSSH does not take the active force from δF',
      'moments steer',
      shader('afssh', 'row.gradient[k], identity()', '0.0, identity()'),
      reference('afssh', 'forces[row.activeState * (n + 1)]', '0'),
    ],
    [
      'A-FSSH turns the phases of its moments backwards',
      'moments steer',
      shader('afssh', 'energy[i] - energy[j]', 'energy[j] - energy[i]'),
      reference('afssh', 'energy[j] - energy[i]', 'energy[i] - energy[j]'),
    ],
    [
      'A-FSSH hops along δR',
      'moments steer',
      shader('afssh', 'pick(behind_active(row.momentum_moment', 'pick(behind_active(row.position_moment'),
      reference('afssh', 'row.momentumMoment, k, to', 'row.positionMoment, k, to'),
    ],
    [
      'A-FSSH keeps δR through a collapse',
      'moments steer',
      shader('afssh', 'reset_state(row.position_moment, state)', 'row.position_moment'),
      reference('afssh', 'moments of [row.positionMoment, ', 'moments of ['),
    ],
    [
      "A-FSSH resets a state's moments to 0 and not to the active state's",
      'moments steer',
      shader('afssh', 'select(moments[at], -behind[i], i == j)', 'moments[at]'),
      reference('afssh', 'i === j ? shift : 0', '0'),
    ],
  ]),
  ...caughtBy('even-sampling', [
    [
      'Even sampling shares a node equally among the targets',
      'tree',
      shader('even-sampling', 'f32(TARGETS) * pick(verdict.flow, to) / total(verdict.flow)', '1.0'),
      reference('even-sampling', '(targets * flow[to]) / sum(flow)', '1'),
    ],
    [
      'Even sampling draws its second threshold at random',
      'tree',
      shader('even-sampling', '.margin, level < LEVELS', '.margin, level < 1u'),
      reference('even-sampling', 'next?.margin ?? ', ''),
    ],
    [
      'Even sampling takes a node for its margin',
      'tree',
      host('methods/even-sampling', 'at / (1 - at)', 'at'),
    ],
  ]),
  ...caughtBy('lzbl', [
    [
      'LZBL has 3/2 for π/2',
      'likeliest',
      shader('lzbl', '-0.5 * PI', '-1.5'),
      reference('lzbl', '-Math.PI / 2', '-1.5'),
    ],
    [
      'LZBL gives the chance to the last minimum and not the likeliest',
      'likeliest',
      shader('lzbl', 'probabilities[r] > chance', 'probabilities[r] > 0.0'),
      reference('lzbl', 'b[1] > a[1]', 'b[1] > 0'),
    ],
    [
      'LZBL asks kinetic energy of a downward hop too',
      'divisor',
      shader('lzbl', '(r < own) | ', ''),
      reference('lzbl', 'r < own || ', ''),
    ],
    [
      'LZBL divides the kinetic energy by one too many',
      'divisor',
      host('methods/lzbl', '1 / options.kineticDivisor', '1 / (options.kineticDivisor + 1)'),
    ],
    [
      'LZBL always scales the velocity',
      'reflects',
      host('methods/lzbl', 'hopPart(options)', "hopPart({ ...options, rescale: 'velocity' })"),
    ],
  ]),
  ...caughtBy('mash', [
    [
      'MASH never reflects a frustrated hop',
      'equator',
      host('methods/mash', "frustrated: 'reverse'", "frustrated: 'keep'"),
    ],
    [
      'MASH tries again while the rival is falling back',
      'way back',
      shader('overtaking', 'gain > 0.0', 'rival != row.active_state'),
      reference('overtaking', 'if (gain > 0) ', ''),
    ],
    [
      'MASH draws |S_z| without its weight',
      'hemisphere',
      shader('mash', 'sqrt(start.spare.y)', 'start.spare.y'),
      reference('mash', 'Math.sqrt(level)', 'level'),
    ],
    [
      'MASH draws its phase from half the circle',
      'hemisphere',
      shader('mash', '2.0 * PI', 'PI'),
      reference('mash', 'Math.cos(2 * Math.PI', 'Math.cos(Math.PI'),
      reference('mash', 'Math.sin(2 * Math.PI', 'Math.sin(Math.PI'),
    ],
    [
      'MASH has 2 for the 3 in the weight of coherences',
      'diabatic.*weight',
      shader('mash', '3.0 * across', '2.0 * across'),
      reference('mash', '3 * u[0]', '2 * u[0]'),
    ],
    [
      'MASH drops 2|S_z| from the weight of populations',
      'diabatic.*weight',
      shader('mash', '2.0 * height * on_active', 'on_active'),
      reference('mash', '2 * height * ', ''),
    ],
    [
      'MASH weights coherences as populations',
      'diabatic.*weight',
      shader('mash', 'amplitudes(), row.coherence_weight', 'amplitudes(), row.weight'),
      reference('mash', '? row.coherenceWeight', '? row.weight'),
    ],
  ]),
  ...caughtBy('multistate-mash', [
    [
      'Multi-state MASH hops along the plain coupling',
      'direction',
      shader('overtaking', 'if (TWO_STATES)', 'if (HAS_ACTIVE_STATE)'),
      reference('overtaking', 'states === 2', 'states >= 2'),
    ],
    [
      'Multi-state MASH leaves the rival out of its direction',
      'direction',
      shader('overtaking', ' - f32(j == to)', ''),
      reference('overtaking', '[to, -1]', '[to, 0]'),
    ],
    [
      'Multi-state MASH takes the scale of spin mapping',
      'direction',
      host('methods/mash', '(system.states - 1) / (harmonicNumber - 1)', 'Math.sqrt(system.states + 1)'),
    ],
    [
      'Multi-state MASH always starts focused',
      'sphere start',
      host('methods/mash', "sampling === 'focused'", 'true'),
    ],
    [
      'Multi-state MASH never starts focused',
      'focused start',
      host('methods/mash', "sampling === 'focused'", 'false'),
    ],
    [
      'Multi-state MASH starts on the surface with the number of the diabatic state',
      'sphere start',
      shader('multistate-mash', 'most_populated(amplitudes())', 'start.state'),
      reference('multistate-mash', 'mostPopulated(row)', 'start.state'),
    ],
  ]),
  ...caughtBy('mean-field', [
    [
      'Ehrenfest leaves the coherences out of the force',
      'Ehrenfest',
      shader(
        'mean-field',
        'return estimator().real;',
        'var rho = estimator().real; rho[1] = 0.0; rho[STATES] = 0.0; return rho;',
      ),
      reference('mean-field', 'scale * realProduct', 'scale * Number(i + j !== 1) * realProduct'),
    ],
    [
      'Ehrenfest feels the field with the wrong sign',
      'Ehrenfest',
      shader('split', '-field_within', 'field_within'),
      reference('split', '-mu * strength', 'mu * strength'),
    ],
    [
      'Spin mapping doubles its zero-point parameter',
      'spin mapping',
      host('methods/mean-field', 'Math.sqrt(system.states + 1)', '2 * Math.sqrt(system.states + 1) - 1'),
    ],
    [
      "Spin mapping moves under Ehrenfest's force",
      'spin mapping',
      shader('mean-field', 'estimator().real', 'amplitude_density(amplitudes(), 1.0, 0.0).real'),
      reference(
        'mean-field',
        'scale * realProduct(row, i, row, j) + (i === j ? shift : 0)',
        'realProduct(row, i, row, j)',
      ),
    ],
  ]),
  ...caughtBy('classical', [
    [
      'Langevin doubles its friction',
      'Langevin',
      host('methods/classical', '-2 * friction', '-4 * friction'),
      host('methods/classical', '(-friction', '(-2 * friction'),
    ],
    [
      'Langevin takes its noise to first order in the step',
      'Langevin',
      host('methods/classical', '-Math.expm1(-2 * friction * timestep)', '2 * friction * timestep'),
    ],
    [
      'Langevin gives every coordinate the noise of the first mass',
      'Langevin',
      host('methods/classical', 'renewed * mass', 'renewed * system.model.mass[0]'),
    ],
    [
      'Nosé-Hoover doubles its time scale',
      'chain',
      host('methods/classical', 'cycles * timescale', '2 * cycles * timescale'),
    ],
    [
      'Nosé-Hoover takes equal Yoshida-Suzuki weights',
      'chain',
      host('methods/classical', 'others - Math.cbrt(others)', 'weights'),
    ],
    [
      "Nosé-Hoover drops N_f from the second link's force",
      'chain',
      shader('nose-hoover', 'select(1.0, degrees_of_freedom(), link == 1u) * ', ''),
      reference('nose-hoover', 'masses[j - 1] * ', ''),
    ],
    [
      'Removing the rotation removes the translation too',
      'removing the rotation',
      host('methods/classical', "TRANSLATION: remove.includes('translation')", 'TRANSLATION: true'),
    ],
    [
      'Removal acts only at the start',
      'removing the translation',
      shader('classical', 'settle_momentum();\n      row.initial', 'row.initial'),
      reference('classical', 'onPurpose(stepper, row, () => undefined)', ''),
    ],
    [
      'Removal counts two rotations for three atoms',
      'removing the rotation',
      host('methods/classical', '=== 6 ? 2 : 3', '=== 6 ? 2 : 2'),
    ],
  ]),
  ...caughtBy('rpmd', [
    [
      'RPMD has the spring frequencies of infinitely many beads',
      'Cayley',
      host(
        'ring-polymer',
        'Math.sin((Math.PI * mode) / beads)',
        '((Math.PI * Math.min(mode, beads - mode)) / beads)',
      ),
    ],
    ['RPMD drops √2 from its modes', 'over the beads', host('ring-polymer', 'Math.SQRT2 * ', '')],
    [
      'RPMD counts the centroid in the virial',
      'Cayley',
      shader('rpmd', 'thermal_energy();', 'thermal_energy() + row.position[0] * row.gradient[0];'),
      reference('rpmd', '? scalars.thermalEnergy', '? scalars.thermalEnergy + q * gradient[k]'),
    ],
    [
      'TRPMD damps an inner mode at its frequency and not twice that',
      'TRPMD',
      host('methods/rpmd', '? 2 * omega', '? omega'),
    ],
    [
      'TRPMD doubles the friction on the centroid',
      'TRPMD',
      host('methods/rpmd', ': friction)', ': 2 * friction)'),
    ],
    [
      'TRPMD takes two Cayley half steps for the square roots',
      'TRPMD',
      host(
        'methods/rpmd',
        '[Math.expm1(-Math.log1p(s) / 2), timestep / 2 / Math.sqrt(1 + s)]',
        '[-s / 2 / (1 + s / 4), timestep / 2 / (1 + s / 4)]',
      ),
      reference('rpmd', '[1, timestep / 2, Math.sqrt(1 + s)]', '[1 - s / 4, timestep / 2, 1 + s / 4]'),
    ],
  ]),
];
