// Errors in hopping without back-reaction, made alike on both backends. scripts/mutations.js plants them.
import { caughtBy, editsOf } from './entries.js';

const { shader, reference, host } = editsOf('nbra');

export default caughtBy('nbra', [
  [
    "NBRA's hop probability is 5% too large",
    'id-s',
    shader('hop', '2.0 * timestep()', '2.1 * timestep()'),
    ['src/models/nbra/hop-probability.ts', '2 * timestep', '2.1 * timestep'],
  ],
  [
    "NBRA's hop probability lacks the timestep",
    'id-s',
    shader('hop', '2.0 * timestep()', '2.0'),
    ['src/models/nbra/hop-probability.ts', '2 * timestep', '2'],
  ],
  [
    "NBRA's hop probability ignores real couplings",
    'id-s',
    shader('data', 'datum(at + min(i, j) * states() + max(i, j))', '0.0'),
    ['src/models/nbra/hop-probability.ts', ' + imaginary * stepData.realCoupling(j, a)', ''],
  ],
  [
    "NBRA's FSSH lists chances for half the timestep",
    'rule undefined',
    host('keys/resolve', '(method, timestep)', '(method, timestep / 2)'),
  ],
  [
    'NBRA does not normalise chances that pass 1',
    'rule undefined',
    shader('hop', 'u * max(1.0, total)', 'u'),
    reference('fewest-switches', 'u * Math.max(1, total)', 'u'),
  ],
  [
    "NBRA's flux leaves out the transfer back",
    'dephasing',
    shader('hop', 'there - back', 'there'),
    ['src/models/nbra/hop-probability.ts', 'there - back', 'there'],
  ],
  [
    "NBRA's flux divides by the population after the step",
    'dephasing',
    shader('hop', 'dot(c, c)', 'dot(end, end)'),
    ['src/models/nbra/hop-probability.ts', 'population(before, stepData.oldNumber(a))', 'population(c, a)'],
  ],
  [
    "NBRA's kT is 5% too high",
    'rule undefined',
    host('kernel', 'job.thermalEnergy', '1.05 * job.thermalEnergy'),
  ],
  [
    "NBRA's Boltzmann factor is exp(−x²)",
    'rule undefined',
    shader('acceptance', 'exp(-x)', 'exp(-x * x)'),
    reference('acceptance', '? Math.exp(-x)', '? Math.exp(-x * x)'),
  ],
  [
    "NBRA's Maxwell tail is taken at x²",
    'rule maxwell',
    shader('acceptance', 'probability * maxwell_factor(x)', 'exp(-x * x) * maxwell_factor(x * x)'),
    reference('acceptance', ': maxwellTail(x)', ': maxwellTail(Math.min(x * x, 50))'),
  ],
  [
    "NBRA's Fermi rule holds for downward hops too",
    'rule fermi',
    shader('acceptance', '(gap <= 0.0)', '((gap <= 0.0) & (acceptance() != FERMI))'),
    reference('acceptance', '|| gap <= 0', "|| (gap <= 0 && rule !== 'fermi')"),
  ],
  [
    'NBRA accepts a hop by the number that proposed it',
    'rule undefined',
    shader('methods/fssh', 'accepts(chosen, u.y)', 'accepts(chosen, u.x)'),
    reference('methods/fssh', 'target, toAccept', 'target, toPropose'),
  ],
  [
    "NBRA's active state keeps its number at a crossing",
    'by the coupling follows',
    shader('trajectory', 'row.state = new_number(row.state);', ''),
    reference(
      'trajectory',
      'row.state = this.stepData.moveTo(row.window, ++row.step).newNumber(row.state)',
      'this.stepData.moveTo(row.window, ++row.step)',
    ),
  ],
  [
    "NBRA's exp integrator drops the old Hamiltonian's off-diagonal part",
    'by the coupling follows',
    host('tables/propagator', 'n, 1, 0.25', 'n, 1, 0'),
  ],
  [
    "NBRA's ID-A does not collapse at a refused hop",
    'id-a',
    shader('methods/id_a', 'attempt.is_proposed', 'attempt.is_accepted'),
    reference('methods/id-a', "!== 'none'", "=== 'accepted'"),
  ],
  [
    "NBRA's ID-A collapses on the proposed state",
    'id-a',
    shader(
      'hop',
      'row.state = select(row.state, chosen, is_accepted);',
      'row.state = select(row.state, chosen, is_accepted); package::nbra::own_amplitudes::reset(is_proposed, chosen, 1.0, 0.0);',
    ),
    shader('methods/id_a', 'attempt.is_proposed', 'attempt.is_accepted'),
    reference(
      'fewest-switches',
      "if (target === undefined) return 'none';",
      "if (target === undefined) return 'none'; c.fill(0); c[2 * target] = 1;",
    ),
    reference('methods/id-a', "!== 'none'", "=== 'accepted'"),
  ],
  [
    "NBRA's ID-S collapses at a refused hop",
    'id-s',
    shader('methods/id_s', 'attempt.is_accepted', 'attempt.is_proposed'),
    reference('methods/id-s', "=== 'accepted'", "!== 'none'"),
  ],
  [
    "NBRA's mSDM damps without the timestep",
    'mSDM damps',
    shader('methods/msdm', ' * timestep()', ''),
    reference('methods/msdm', ' * settings.timestep', ''),
  ],
  [
    "NBRA's mSDM damps by the rates to state 0",
    'mSDM damps',
    shader('methods/msdm', 'rate(j, row.state)', 'select(rate(j, 0u), 0.0, j == row.state)'),
    reference('methods/msdm', 'stepData.rate(j, active)', '(j === active ? 0 : stepData.rate(j, 0))'),
  ],
  [
    "NBRA's mSDM hops by the couplings before it damps",
    'mSDM damps',
    shader('methods/msdm', '@if(FLUX)', '@if(true)'),
    reference('methods/msdm', "probability === 'coupling'", 'false'),
    reference('methods/msdm', "probability === 'flux'", 'true'),
  ],
  [
    "NBRA's mSDM is never informed of the present gap",
    'dephasing',
    shader('methods/msdm', 'abs(energy(j) - energy(row.state))', '0.006'),
    reference('methods/msdm', 'Math.abs(stepData.energy(j) - stepData.energy(active))', '0.006'),
  ],
  ["NBRA's decoherence rate is σ/√2", 'fluctuations', host('gaps/statistics', '(5 / 12)', '(6 / 12)')],
  [
    "NBRA's DISH counts its clocks in steps",
    'DISH',
    shader('methods/dish', ' * timestep()', ''),
    reference('methods/dish', ' * settings.timestep', ''),
  ],
  [
    "NBRA's DISH measures the first due state",
    'DISH',
    shader('methods/dish', 'u.x * due', '0.0'),
    reference('methods/dish', 'toChoose * due.length', '0'),
  ],
  [
    "NBRA's DISH finds a state with the probability |c|",
    'DISH',
    shader('methods/dish', 'u.y <=', 'u.y * u.y <='),
    reference('methods/dish', 'toCollapse <=', 'toCollapse ** 2 <='),
  ],
  [
    "NBRA's DISH does not project out a state that it fails to find",
    'DISH',
    shader('methods/dish', 'hops | projects', 'hops'),
    reference('methods/dish', '(i !== active) projectOut(c, states, i)', '(i !== active) return'),
  ],
  [
    "NBRA's DISH takes the first successor",
    'DISH',
    shader('methods/dish', 'u.z * open', '0.0'),
    reference('methods/dish', 'toPick * sum(weights)', '0'),
  ],
  [
    "NBRA's DISH does not test the hop to a successor",
    'DISH',
    shader('methods/dish', '& passes(chosen)', '& (is_left | passes(chosen))'),
    reference('methods/dish', ' || !passes(target)', ''),
  ],
  [
    "NBRA's DISH leaves its clocks with the states' numbers",
    'DISH',
    shader('methods/dish', 'old_number(j)', 'j'),
    reference('methods/dish', 'stepper.stepData.newNumber(j)', 'j'),
  ],
]);
