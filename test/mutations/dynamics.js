// Errors in the dynamics methods, each made alike on both backends. See scripts/mutations.js.
import { caughtBy, editsOf } from './entries.js';

const { shader, reference, host } = editsOf('dynamics');

export default [
  ...caughtBy('fssh', [
    [
      'FSSH does not divide the flow by the active population',
      'follow the flow',
      shader('methods/parts/fewest_switches', 'pick(transfer.population, row.active_state)', '1.0'),
      reference('methods/parts/fewest-switches', 'integrator.population(row.activeState)', '1'),
    ],
    [
      'FSSH adds up its chances instead of compounding them',
      'follow the flow',
      shader('methods/parts/fewest_switches', 'probability * (1.0 + row.hop_margin)', 'probability'),
      reference(
        'methods/parts/attempts',
        '(1 + row.hopMargin) * (1 - probability) - 1',
        'row.hopMargin - probability',
      ),
    ],
    [
      'FSSH always hops to the first state that gains',
      'follow the flow',
      shader(
        'methods/parts/fewest_switches',
        'drawn_from(check.flow, uniform_number)',
        'drawn_from(check.flow, 0.0)',
      ),
      reference('methods/parts/fewest-switches', 'drawnFrom(this.flow, uniform)', 'drawnFrom(this.flow, 0)'),
    ],
    [
      'FSSH rescales along the coupling of the end of the step',
      'follow the flow',
      shader('methods/parts/hop', 'identity(), 0.5, mixing', 'identity(), 0.0, mixing'),
      reference('methods/parts/hop', '(old + Number(i === state)) / 2', 'Number(i === state)'),
    ],
    [
      'FSSH takes the larger root for a hop',
      'follow the flow',
      shader('methods/parts/hop', 'select(1.0, -1.0, b < 0.0)', 'select(-1.0, 1.0, b < 0.0)'),
      reference('methods/parts/hop', 'speed < 0 ? -1 : 1', 'speed < 0 ? 1 : -1'),
    ],
    [
      'FSSH halves the coherences of its estimator',
      'follow the flow',
      shader('methods/parts/hop', 'amplitudes(), 1.0, 0.0', 'amplitudes(), 0.5, 0.0'),
      reference('methods/parts/hop', 'amplitudeDensity(row)', 'amplitudeDensity(row, 0.5)'),
    ],
    [
      'FSSH halves the instantaneous chance',
      'draw at every step',
      shader('methods/parts/fewest_switches', '.x < probability', '.x < 0.5 * probability'),
      reference('methods/parts/attempts', '[0] < probability', '[0] < probability / 2'),
    ],
    [
      'FSSH stops a frustrated motion instead of reversing it',
      'draw at every step',
      shader('methods/parts/hop', '-b / a', '-0.5 * b / a'),
      reference('methods/parts/hop', '-2 * speed', '-speed'),
    ],
    [
      'FSSH rescales along the sum of the gradients',
      'draw at every step',
      shader('methods/parts/hop', 'projector(to), -1.0', 'projector(to), 1.0'),
      reference('methods/parts/hop', 'Number(i === to) -', 'Number(i === to) +'),
    ],
    [
      'FSSH does not collapse at a frustrated attempt',
      'draw at every step',
      host('methods/parts/fewest-switches', "decoherence === 'attempted-hops'", 'false'),
    ],
    [
      'FSSH collapses at a frustrated attempt under accepted-hops',
      'Poisson',
      host('methods/parts/fewest-switches', "decoherence === 'attempted-hops'", 'true'),
    ],
    [
      "FSSH ignores Poisson's chance",
      'Poisson',
      host('methods/parts/attempts', "probability === 'poisson'", 'false'),
    ],
    [
      'FSSH takes a given threshold for its margin',
      'Poisson',
      host('methods/parts/attempts', 'zeta / (1 - zeta)', 'zeta'),
    ],
    [
      'FSSH damps the population and not the amplitude',
      'energy-based',
      shader('methods/parts/decoherence', 'time * kinetic', '0.5 * time * kinetic'),
      reference('methods/parts/decoherence', '/ lifetime)', '/ lifetime / 2)'),
    ],
    [
      'FSSH doubles the default decoherence energy',
      'energy-based',
      host('methods/parts/fewest-switches', 'DECOHERENCE_ENERGY = 0.1', 'DECOHERENCE_ENERGY = 0.2'),
    ],
    [
      "FSSH forces hops by the active state's own gap",
      'forced to the lowest',
      shader('methods/parts/fewest_switches', 'state_of_rank(row.energy, 1u)', 'row.active_state'),
      reference('methods/parts/fewest-switches', 'stateOfRank(energy, 1)', 'activeState'),
    ],
    [
      'FSSH takes the diabatic coupling of the end of the step',
      'between diabatic',
      shader(
        'methods/parts/local_diabatisation',
        '0.5, half.old_interaction, 0.5',
        '0.0, half.old_interaction, 1.0',
      ),
      reference(
        'methods/parts/local-diabatisation',
        '(old + row.interaction[at]) / 2',
        'row.interaction[at]',
      ),
    ],
    [
      'FSSH halves the flow between diabatic states',
      'between diabatic',
      shader(
        'methods/parts/local_diabatisation',
        'half.before, 1.0, transfer.after), 0.25',
        'half.before, 1.0, transfer.after), 0.125',
      ),
      reference(
        'methods/parts/local-diabatisation',
        'timestep * flux(diabatic.w',
        '0.5 * timestep * flux(diabatic.w',
      ),
    ],
    [
      'FSSH gives the field every hop that it has a part in',
      'a field causes',
      shader('methods/parts/fewest_switches', '(driven + kinetic)', 'driven'),
      reference('methods/parts/fewest-switches', '(driven + kinetic)', 'driven'),
    ],
    [
      'FSSH takes the field at the start of the step',
      'a field causes',
      shader('methods/parts/local_diabatisation', 'row.step, 0.5', 'row.step, 0.0'),
      reference('methods/parts/local-diabatisation', 'row.step + 0.5', 'row.step'),
    ],
  ]),
  ...caughtBy('afssh', [
    [
      'A-FSSH doubles the collapse rate',
      'constant force',
      shader('methods/afssh', '0.5 * timestep() * force[j]', 'timestep() * force[j]'),
      reference('methods/afssh', '? -1 : 1)) / 2', '? -1 : 1))'),
    ],
    [
      'A-FSSH drops the sign of ΔP from the rate',
      'past a crossing',
      shader('methods/afssh', 'select(1.0, -1.0, momentum[j] < 0.0)', 'sign(position[j])'),
      reference('methods/afssh', '(momentum < 0 ? -1 : 1)', 'Math.sign(position)'),
    ],
    [
      'A-FSSH does not take the active force from δF',
      'moments steer',
      shader('methods/afssh', 'row.gradient[k], identity()', '0.0, identity()'),
      reference('methods/afssh', 'forces[row.activeState * (n + 1)]', '0'),
    ],
    [
      'A-FSSH turns the phases of its moments backwards',
      'moments steer',
      shader('methods/afssh', 'energy[i] - energy[j]', 'energy[j] - energy[i]'),
      reference('methods/afssh', 'energy[j] - energy[i]', 'energy[i] - energy[j]'),
    ],
    [
      'A-FSSH hops along δR',
      'moments steer',
      shader(
        'methods/afssh',
        'pick(behind_active(row.momentum_moment',
        'pick(behind_active(row.position_moment',
      ),
      reference('methods/afssh', 'row.momentumMoment, k, to', 'row.positionMoment, k, to'),
    ],
    [
      'A-FSSH keeps δR through a collapse',
      'moments steer',
      shader('methods/afssh', 'reset_state(row.position_moment, state)', 'row.position_moment'),
      reference('methods/afssh', 'moments of [row.positionMoment, ', 'moments of ['),
    ],
    [
      "A-FSSH resets a state's moments to 0 and not to the active state's",
      'moments steer',
      shader('methods/afssh', 'select(moments[at], -behind[i], i == j)', 'moments[at]'),
      reference('methods/afssh', 'i === j ? shift : 0', '0'),
    ],
  ]),
  ...caughtBy('even-sampling', [
    [
      'Even sampling shares a node equally among the targets',
      'tree',
      shader('methods/even_sampling', 'f32(TARGETS) * pick(check.flow, to) / total(check.flow)', '1.0'),
      reference('methods/even-sampling', '(targets * flow[to]) / sum(flow)', '1'),
    ],
    [
      'Even sampling draws its second threshold at random',
      'tree',
      shader('methods/even_sampling', '.margin, level < LEVELS', '.margin, level < 1u'),
      reference('methods/even-sampling', 'next?.margin ?? ', ''),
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
      shader('methods/parts/gap_minimum', '-0.5 * PI', '-1.5'),
      reference('methods/parts/gap-minimum', '-Math.PI / 2', '-1.5'),
    ],
    [
      'LZBL gives the chance to the last minimum and not the likeliest',
      'likeliest',
      shader('methods/lzbl', 'minimum.probability > chance', 'minimum.probability > 0.0'),
      reference('methods/lzbl', 'b[1] > a[1]', 'b[1] > 0'),
    ],
    [
      'LZBL asks kinetic energy of a downward hop too',
      'divisor',
      shader('methods/lzbl', 'is_allowed = r < own', 'is_allowed = false'),
      reference('methods/lzbl', 'r < own || ', ''),
    ],
    [
      'LZBL divides the kinetic energy by one too many',
      'divisor',
      host('methods/lzbl', '1 / kineticDivisor', '1 / (kineticDivisor + 1)'),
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
      host('methods/parts/mash-hops', "frustrated: 'reverse' }), own", "frustrated: 'keep' }), own"),
    ],
    [
      'MASH tries again while the rival is falling back',
      'way back',
      shader('methods/parts/mash_hops', 'gain > 0.0', 'rival != row.active_state'),
      reference('methods/parts/mash-hops', 'if (gain > 0) ', ''),
    ],
    [
      'MASH draws |S_z| without its weight',
      'hemisphere',
      shader('methods/mash', 'sqrt(start.spare.y)', 'start.spare.y'),
      reference('methods/mash', 'Math.sqrt(level)', 'level'),
    ],
    [
      'MASH draws its phase from half the circle',
      'hemisphere',
      shader('methods/mash', '2.0 * PI', 'PI'),
      reference('methods/mash', 'Math.cos(2 * Math.PI', 'Math.cos(Math.PI'),
      reference('methods/mash', 'Math.sin(2 * Math.PI', 'Math.sin(Math.PI'),
    ],
    [
      'MASH has 2 for the 3 in the weight of coherences',
      'diabatic.*weight',
      shader('methods/mash', '3.0 * across', '2.0 * across'),
      reference('methods/mash', '3 * u[0]', '2 * u[0]'),
    ],
    [
      'MASH drops 2|S_z| from the weight of populations',
      'diabatic.*weight',
      shader('methods/mash', '2.0 * height * on_active', 'on_active'),
      reference('methods/mash', '2 * height * ', ''),
    ],
    [
      'MASH weights coherences as populations',
      'diabatic.*weight',
      shader('methods/mash', 'amplitudes(), row.coherence_weight', 'amplitudes(), row.weight'),
      reference('methods/mash', '? row.coherenceWeight', '? row.weight'),
    ],
  ]),
  ...caughtBy('multistate-mash', [
    [
      'Multi-state MASH hops along the plain coupling',
      'direction',
      shader('methods/parts/mash_hops', '@if(TWO_STATES)', '@if(true)'),
      reference('methods/parts/mash-hops', 'states === 2', 'states >= 2'),
    ],
    [
      'Multi-state MASH leaves the rival out of its direction',
      'direction',
      shader('methods/parts/mash_hops', ' - f32(j == to)', ''),
      reference('methods/parts/mash-hops', '[to, -1]', '[to, 0]'),
    ],
    [
      'Multi-state MASH takes the scale of spin mapping',
      'direction',
      host(
        'methods/multistate-mash',
        '(system.states - 1) / (harmonicNumber - 1)',
        'Math.sqrt(system.states + 1)',
      ),
    ],
    [
      'Multi-state MASH always starts focused',
      'sphere start',
      host('methods/multistate-mash', "FOCUSED: sampling === 'focused'", 'FOCUSED: true'),
    ],
    [
      'Multi-state MASH never starts focused',
      'focused start',
      host('methods/multistate-mash', "FOCUSED: sampling === 'focused'", 'FOCUSED: false'),
    ],
    [
      'Multi-state MASH starts on the surface with the number of the diabatic state',
      'sphere start',
      shader('methods/multistate_mash', 'most_populated(amplitudes())', 'start.state'),
      reference('methods/multistate-mash', 'mostPopulated(row)', 'start.state'),
    ],
  ]),
  ...caughtBy('mean-field', [
    [
      'Ehrenfest leaves the coherences out of the force',
      'Ehrenfest',
      shader(
        'methods/ehrenfest',
        'return estimator().real;',
        'var rho = estimator().real; rho[1] = 0.0; rho[constants::STATES] = 0.0; return rho;',
      ),
      reference(
        'methods/parts/mean-field',
        'scale * realProduct',
        'scale * Number(i + j !== 1) * realProduct',
      ),
    ],
    [
      'Ehrenfest feels the field with the wrong sign',
      'Ehrenfest',
      shader('methods/parts/local_diabatisation', '-field_within', 'field_within'),
      reference('methods/parts/local-diabatisation', '-mu * strength', 'mu * strength'),
    ],
    [
      'Spin mapping doubles its zero-point parameter',
      'spin mapping',
      host('methods/spin-mapping', 'Math.sqrt(states + 1)', '2 * Math.sqrt(states + 1) - 1'),
    ],
    [
      "Spin mapping moves under Ehrenfest's force",
      'spin mapping',
      shader('methods/spin_mapping', 'estimator().real', 'super::ehrenfest::density()'),
      reference(
        'methods/parts/mean-field',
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
      shader('methods/parts/nose_hoover', 'select(1.0, degrees_of_freedom(), link == 1u) * ', ''),
      reference('methods/parts/nose-hoover', 'masses[j - 1] * ', ''),
    ],
    [
      'Removing the rotation removes the translation too',
      'removing the rotation',
      host('methods/classical', "TRANSLATION: remove.includes('translation')", 'TRANSLATION: true'),
    ],
    [
      'Removal acts only at the start',
      'removing the translation',
      shader('methods/classical', 'project_momentum();\n      row.initial', 'row.initial'),
      reference('methods/classical', 'withoutDrift(stepper, row, () => undefined)', ''),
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
      shader('methods/rpmd', 'thermal_energy();', 'thermal_energy() + row.position[0] * row.gradient[0];'),
      reference('methods/rpmd', '? scalars.thermalEnergy', '? scalars.thermalEnergy + q * gradient[k]'),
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
      reference(
        'methods/rpmd',
        '[1, timestep / 2, Math.sqrt(1 + s)]',
        '[1 - s / 4, timestep / 2, 1 + s / 4]',
      ),
    ],
  ]),
  ...[
    [
      'The exponential integrator takes W at the start of a substep',
      shader('methods/parts/interpolated', '(f32(done) + 0.5) * share', 'f32(done) * share'),
      reference('methods/parts/interpolated', '(n + 0.5) / counts.SUBSTEPS', 'n / counts.SUBSTEPS'),
    ],
    [
      'The Runge-Kutta integrator takes its third slope from the first',
      shader('methods/parts/interpolated', '0.5 * h, k2', '0.5 * h, k1'),
      reference('methods/parts/interpolated', 'h / 2, k2', 'h / 2, k1'),
    ],
    [
      'An integrator with overlaps doubles their coupling',
      shader('methods/parts/interpolated', '0.5 / timestep()', '1.0 / timestep()'),
      reference('methods/parts/interpolated', '(2 * timestep)', 'timestep'),
    ],
  ].map(([name, ...edits]) => ({ name, tests: 'test/long/physics/integrators.test.ts', edits })),
];
