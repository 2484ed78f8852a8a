/** Diabatic energies ±slope·x. The mass is so large that the speed stays at momentum / mass. */
export function linearCrossing(slope, coupling) {
  return {
    coordinates: ['x'],
    mass: 1e8,
    parameters: { slope, coupling },
    potential: [
      ['slope * x', 'coupling'],
      ['coupling', '-slope * x'],
    ],
  };
}

/**
 * Demkov and Osherov's model (Sov. Phys. JETP 26, 916, 1968): one rising level that crosses flat ones. It leaves each
 * crossing with the Landau-Zener probability, exactly, however much the crossings overlap.
 */
export function demkovOsherov(slope, levels, couplings, speed) {
  const row = (i) => [couplings[i], ...levels.map((level, j) => (i === j ? level : 0))];
  let survival = 1;
  const captured = couplings.map((coupling) => {
    const before = survival;
    survival *= Math.exp((-2 * Math.PI * coupling ** 2) / (slope * speed));
    return before - survival;
  });
  return {
    model: {
      coordinates: ['x'],
      mass: 1e8,
      potential: [[`${slope} * x`, ...couplings], ...levels.map((_, i) => row(i))],
    },
    /** Adiabatic populations at the end, from a start on the rising level. `levels` must ascend. */
    populations: [...captured, survival],
  };
}

/** Three states in two coordinates of unequal mass, with couplings that depend on both. */
export const THREE_WELLS = {
  coordinates: ['x', 'y'],
  mass: [1000, 5000],
  definitions: { well: '0.01 * x^2 + 0.02 * y^2' },
  potential: [
    ['well + 0.01 * x', '0.002 + 0.003 * y', '0.001 * cos(x)'],
    ['0.002 + 0.003 * y', 'well - 0.01 * x + 0.002', '0.002 * exp(-y^2)'],
    ['0.001 * cos(x)', '0.002 * exp(-y^2)', 'well + 0.008 * y + 0.004'],
  ],
};

/** mudslide's five-mode vibronic model, from its parameters in eV. */
export function vibronic() {
  const modes = [1, 2, 3, 4];
  const omega = [0.1117, 0.2021, 0.2723, 0.4102];
  const torsion = [1.4823, -0.2191, 0.0525, -0.0118];
  const linear = (kappa) => modes.map((n) => `${kappa[n - 1]} * q${n}`).join(' + ');
  const coupling = 'eV * 0.3289 * 4.35 * sin(theta)';
  return {
    coordinates: [...modes.map((n) => `q${n}`), 'theta'],
    mass: [243.6078782, 134.6412667, 99.93022402, 66.33593369, 3475.98736],
    parameters: { eV: '1 eV' },
    definitions: {
      shared: modes
        .map((n) => `${omega[n - 1]} * q${n}^2 / 2 + ${torsion[n - 1]} * sin(${n} * theta)^2`)
        .join(' + '),
    },
    potential: [
      [`eV * (8.5037 + shared + ${linear([-0.0456, 0.0399, -0.2139, -0.0864])})`, coupling],
      [coupling, `eV * (9.4523 + shared + ${linear([-0.0393, 0.0463, 0.2877, -0.1352])})`],
    ],
  };
}

export const TULLY2_JOB = {
  model: 'tully2',
  method: 'fssh',
  initial: { position: -12, momentum: 30 },
  timestep: 4,
  until: { outside: [-10, 10] },
  trajectories: 100,
  seed: 1,
};

/** Constant V = ε σz + Δ σx. From diabatic state 0, its population follows `rabi`. */
export const TWO_LEVELS = {
  coordinates: ['x'],
  mass: 1,
  parameters: { bias: 0.5, tunnelling: 1 },
  potential: [
    ['bias', 'tunnelling'],
    ['tunnelling', '-bias'],
  ],
};

export function rabi(time, { bias, tunnelling } = TWO_LEVELS.parameters) {
  const frequency = Math.hypot(bias, tunnelling);
  return 1 - ((tunnelling / frequency) * Math.sin(frequency * time)) ** 2;
}
