// Jobs that have exact answers in test/reference, for the tests and for bench/accuracy.js.

/** The case debye-asym-hot of spin-boson.json. */
export const HOT_SPIN_BOSON = {
  model: {
    name: 'spin-boson',
    bath: 'debye-midpoint',
    modes: 100,
    cutoff: 0.25,
    strength: 0.25,
    bias: 1,
    tunnelling: 1,
  },
  initial: { wigner: { temperature: '2 hartree' }, state: { diabatic: 0 } },
  timestep: 0.02,
  until: { time: 10 },
  every: 0.2,
  observe: ['diabaticPopulation'],
};

/** The cases ohmic-sym and ehrenfest-ohmic-sym. */
export const OHMIC_SPIN_BOSON = {
  model: {
    name: 'spin-boson',
    bath: 'ohmic',
    modes: 100,
    cutoff: 2.5,
    strength: 0.09,
    bias: 0,
    tunnelling: 1,
  },
  initial: { wigner: { temperature: '0.2 hartree' }, state: { diabatic: 0 } },
  timestep: 0.02,
  until: { time: 20 },
  observe: ['diabaticPopulation'],
};

export const PYRAZINE = {
  model: 'pyrazine',
  initial: { wigner: {}, state: { diabatic: 1 } },
  timestep: '0.125 fs',
  until: { time: '120 fs' },
  every: '2 fs',
  observe: ['diabaticPopulation'],
};

/** P0 − P1 of a series of two populations. The sum of their errors bounds its own. */
export function sigmaZ({ mean, error }) {
  return { mean: mean.map(([a, b]) => a - b), error: error.map(([a, b]) => a + b) };
}
