// Every method against plain FSSH on the same model.
import { formatTable } from '../dist/src/report/summary.js';
import { stepRates } from './timing.js';

const TULLY2 = {
  model: 'tully2',
  initial: { position: -12, momentum: 30 },
  timestep: 1,
  until: { time: 1400 },
  trajectories: 20_000,
};
const temperature = '300 K';
const fssh = (options) => ({ method: { name: 'fssh', ...options } });

const ENTRIES = {
  fssh: fssh(),
  'fssh, instantaneous': fssh({ hopping: 'instantaneous' }),
  'fssh, exp': fssh({ integrator: 'exp' }),
  'fssh, rk4 in 4 substeps': fssh({ integrator: 'rk4' }),
  'fssh, diabatic': fssh({ representation: 'diabatic' }),
  'fssh, energy-based decoherence': fssh({ decoherence: 'energy-based' }),
  'fssh in a field': {
    ...fssh(),
    field: {
      formula: '0.001 * cos(0.05 * t)',
      dipole: [
        [0, 1],
        [1, 0],
      ],
    },
  },
  afssh: { method: 'afssh' },
  'even-sampling': { method: 'even-sampling', trajectories: 2000 },
  lzbl: { method: 'lzbl' },
  mash: { method: 'mash' },
  'multistate-mash': { method: 'multistate-mash' },
  ehrenfest: { method: 'ehrenfest' },
  'spin-mapping': { method: 'spin-mapping' },
  classical: { method: 'classical' },
  'classical, Langevin': {
    method: { name: 'classical', thermostat: { name: 'langevin', temperature, friction: 1e-4 } },
  },
  'classical, Nosé-Hoover': {
    method: { name: 'classical', thermostat: { name: 'nose-hoover', temperature } },
  },
  'rpmd, 4 beads': {
    model: { name: 'adiabatic-state', model: 'tully2', state: 0 },
    method: { name: 'rpmd', beads: 4, temperature },
  },
};

export default async function methodTable() {
  const rates = await stepRates(Object.values(ENTRIES).map((entry) => ({ ...TULLY2, ...entry })));
  const rows = Object.keys(ENTRIES).map((name, n) => [
    name,
    (rates[n].rate / 1e6).toFixed(0),
    (rates[n].rate / rates[0].rate).toFixed(2),
  ]);
  return formatTable([['Tully 2', 'M steps / CPU s', 'of FSSH'], ...rows]);
}
