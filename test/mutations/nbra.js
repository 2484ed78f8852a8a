// Errors in hopping without back-reaction, made alike on both backends. scripts/mutations.js plants them.
export default [
  {
    name: "NBRA's hop probability is 5% too large",
    tests: 'test/rules/nbra.test.ts',
    only: 'id-s',
    edits: [
      ['shaders/nbra/hop.wgsl', '2.0 * timestep()', '2.1 * timestep()'],
      ['fallback/nbra/hop.ts', '2 * timestep', '2.1 * timestep'],
    ],
  },
  {
    name: "NBRA's hop probability lacks the timestep",
    tests: 'test/rules/nbra.test.ts',
    only: 'id-s',
    edits: [
      ['shaders/nbra/hop.wgsl', '2.0 * timestep()', '2.0'],
      ['fallback/nbra/hop.ts', '2 * timestep', '2'],
    ],
  },
  {
    name: "NBRA's hop probability ignores real couplings",
    tests: 'test/rules/nbra.test.ts',
    only: 'id-s',
    edits: [
      ['shaders/nbra/data.wgsl', 'datum(at + min(i, j) * states() + max(i, j))', '0.0'],
      ['fallback/nbra/hop.ts', ' + imaginary * instant.realCoupling(j, a)', ''],
    ],
  },
  {
    name: "NBRA's FSSH lists chances for half the timestep",
    tests: 'test/rules/nbra.test.ts',
    only: 'rule undefined',
    edits: [['src/nbra/tables.ts', 'chanceOf(method, timestep)', 'chanceOf(method, timestep / 2)']],
  },
  {
    name: 'NBRA does not normalise chances that pass 1',
    tests: 'test/rules/nbra.test.ts',
    only: 'rule undefined',
    edits: [
      ['shaders/nbra/hop.wgsl', 'u * max(1.0, total)', 'u'],
      ['fallback/nbra/walk.ts', 'u * Math.max(1, total)', 'u'],
    ],
  },
  {
    name: "NBRA's flux leaves out the transfer back",
    tests: 'test/rules/nbra.test.ts',
    only: 'dephasing',
    edits: [
      ['shaders/nbra/hop.wgsl', 'there - back', 'there'],
      ['fallback/nbra/hop.ts', 'there - back', 'there'],
    ],
  },
  {
    name: "NBRA's flux divides by the population after the step",
    tests: 'test/rules/nbra.test.ts',
    only: 'dephasing',
    edits: [
      ['shaders/nbra/hop.wgsl', 'dot(c, c)', 'dot(end, end)'],
      ['fallback/nbra/hop.ts', 'population(before, instant.oldNumber(a))', 'population(c, a)'],
    ],
  },
  {
    name: "NBRA's kT is 5% too high",
    tests: 'test/rules/nbra.test.ts',
    only: 'rule undefined',
    edits: [['src/nbra/kernel.ts', 'job.thermalEnergy', '1.05 * job.thermalEnergy']],
  },
  {
    name: "NBRA's Boltzmann factor is exp(−x²)",
    tests: 'test/rules/nbra.test.ts',
    only: 'rule undefined',
    edits: [
      ['shaders/nbra/acceptance.wgsl', 'exp(-x)', 'exp(-x * x)'],
      ['fallback/nbra/acceptance.ts', '? Math.exp(-x)', '? Math.exp(-x * x)'],
    ],
  },
  {
    name: "NBRA's Maxwell tail is taken at x²",
    tests: 'test/rules/nbra.test.ts',
    only: 'rule maxwell',
    edits: [
      ['shaders/nbra/acceptance.wgsl', 'chance * maxwell_factor(x)', 'exp(-x * x) * maxwell_factor(x * x)'],
      ['fallback/nbra/acceptance.ts', ': maxwellTail(x)', ': maxwellTail(Math.min(x * x, 50))'],
    ],
  },
  {
    name: "NBRA's Fermi rule holds for downward hops too",
    tests: 'test/rules/nbra.test.ts',
    only: 'rule fermi',
    edits: [
      ['shaders/nbra/acceptance.wgsl', '(gap <= 0.0)', '((gap <= 0.0) & (acceptance() != FERMI))'],
      ['fallback/nbra/acceptance.ts', '|| gap <= 0', "|| (gap <= 0 && rule !== 'fermi')"],
    ],
  },
  {
    name: 'NBRA accepts a hop by the number that proposed it',
    tests: 'test/rules/nbra.test.ts',
    only: 'rule undefined',
    edits: [
      ['shaders/nbra/fssh.wgsl', 'accepts(chosen, u.y)', 'accepts(chosen, u.x)'],
      ['fallback/nbra/fssh.ts', 'target, toAccept', 'target, toPropose'],
    ],
  },
  {
    name: "NBRA's active state keeps its number at a crossing",
    tests: 'test/rules/nbra.test.ts',
    only: 'by the coupling follows',
    edits: [
      ['shaders/nbra/fssh.wgsl', 'row.state = new_number(row.state);', ''],
      [
        'fallback/nbra/walk.ts',
        'row.state = this.instant.moveTo(row.window, ++row.step).newNumber(row.state)',
        'this.instant.moveTo(row.window, ++row.step)',
      ],
    ],
  },
  {
    name: "NBRA's exp integrator drops the old Hamiltonian's off-diagonal part",
    tests: 'test/rules/nbra.test.ts',
    only: 'by the coupling follows',
    edits: [['src/nbra/propagator.ts', 'n, 1, 0.25', 'n, 1, 0']],
  },
  {
    name: "NBRA's ID-A does not collapse at a refused hop",
    tests: 'test/rules/nbra.test.ts',
    only: 'id-a',
    edits: [
      ['shaders/nbra/switches.wgsl', 'collapses_if_refused() == 1u', 'false'],
      [
        'fallback/nbra/decoherence.ts',
        "walk.method.name === 'id-a'",
        "(walk.method.name === 'id-a' && isAccepted)",
      ],
    ],
  },
  {
    name: "NBRA's ID-A collapses on the proposed state",
    tests: 'test/rules/nbra.test.ts',
    only: 'id-a',
    edits: [
      ['shaders/nbra/switches.wgsl', 'row.state, 1.0, 0.0', 'chosen, 1.0, 0.0'],
      [
        'fallback/nbra/decoherence.ts',
        'isAccepted)) collapse(c, row.state)',
        'isAccepted)) collapse(c, target)',
      ],
    ],
  },
  {
    name: "NBRA's ID-S collapses at a refused hop",
    tests: 'test/rules/nbra.test.ts',
    only: 'id-s',
    edits: [
      ['shaders/nbra/switches.wgsl', 'collapses_if_refused() == 1u', 'true'],
      ['fallback/nbra/decoherence.ts', "'id-s' && isAccepted", "'id-s'"],
    ],
  },
  {
    name: "NBRA's mSDM damps without the timestep",
    tests: 'test/rules/nbra.test.ts',
    only: 'mSDM damps',
    edits: [
      ['shaders/nbra/switches.wgsl', ' * timestep()', ''],
      ['fallback/nbra/decoherence.ts', ' * settings.timestep', ''],
    ],
  },
  {
    name: "NBRA's mSDM damps by the rates to state 0",
    tests: 'test/rules/nbra.test.ts',
    only: 'mSDM damps',
    edits: [
      ['shaders/nbra/switches.wgsl', 'rate(j, row.state)', 'select(rate(j, 0u), 0.0, j == row.state)'],
      ['fallback/nbra/decoherence.ts', 'instant.rate(j, active)', '(j === active ? 0 : instant.rate(j, 0))'],
    ],
  },
  {
    name: "NBRA's mSDM hops by the couplings before it damps",
    tests: 'test/rules/nbra.test.ts',
    only: 'mSDM damps',
    edits: [
      ['shaders/nbra/switches.wgsl', 'if (FLUX)', 'if (DAMPS)'],
      ['shaders/nbra/switches.wgsl', 'if (!FLUX)', 'if (!DAMPS)'],
      ['fallback/nbra/decoherence.ts', "damps && method.probability === 'coupling'", 'false'],
      ['fallback/nbra/decoherence.ts', "damps && method.probability === 'flux'", 'damps'],
    ],
  },
  {
    name: "NBRA's mSDM is never informed of the present gap",
    tests: 'test/rules/nbra.test.ts',
    only: 'dephasing',
    edits: [
      ['shaders/nbra/switches.wgsl', 'abs(energy(j) - energy(row.state))', '0.006'],
      ['fallback/nbra/decoherence.ts', 'Math.abs(instant.energy(j) - instant.energy(active))', '0.006'],
    ],
  },
  {
    name: "NBRA's decoherence rate is σ/√2",
    tests: 'test/rules/nbra.test.ts',
    only: 'fluctuations',
    edits: [['src/nbra/gaps.ts', '(5 / 12)', '(6 / 12)']],
  },
  {
    name: "NBRA's DISH counts its clocks in steps",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', ' * timestep()', ''],
      ['fallback/nbra/dish.ts', ' * settings.timestep', ''],
    ],
  },
  {
    name: "NBRA's DISH measures the first due state",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', 'u.x * due', '0.0'],
      ['fallback/nbra/dish.ts', 'toChoose * due.length', '0'],
    ],
  },
  {
    name: "NBRA's DISH finds a state with the probability |c|",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', 'u.y <=', 'u.y * u.y <='],
      ['fallback/nbra/dish.ts', 'toCollapse <=', 'toCollapse ** 2 <='],
    ],
  },
  {
    name: "NBRA's DISH does not project out a state that it fails to find",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', 'hops | projects', 'hops'],
      ['fallback/nbra/dish.ts', '(i !== active) projectOut(c, states, i)', '(i !== active) return'],
    ],
  },
  {
    name: "NBRA's DISH takes the first successor",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', 'u.z * open', '0.0'],
      ['fallback/nbra/dish.ts', 'toPick * sum(weights)', '0'],
    ],
  },
  {
    name: "NBRA's DISH does not test the hop to a successor",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', '& passes(chosen)', '& (is_left | passes(chosen))'],
      ['fallback/nbra/dish.ts', ' || !passes(target)', ''],
    ],
  },
  {
    name: "NBRA's DISH leaves its clocks with the states' numbers",
    tests: 'test/rules/nbra.test.ts',
    only: 'DISH',
    edits: [
      ['shaders/nbra/dish.wgsl', 'old_number(j)', 'j'],
      ['fallback/nbra/dish.ts', 'walk.instant.newNumber(j)', 'j'],
    ],
  },
];
