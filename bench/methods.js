// Every method against plain FSSH on the same model. Their answers differ by design, and the tests check each.
import { formatTable } from '../dist/src/report/text.js';
import { ours, race } from './race.js';
import { sized } from './settings.js';
import { shown } from './targets.js';

const TULLY2 = {
  model: 'tully2',
  initial: { position: -12, momentum: 30 },
  timestep: 1,
  until: { time: 1400 },
  trajectories: sized(40_000),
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
  'even-sampling': { method: 'even-sampling', trajectories: sized(4000) },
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
  'trpmd, 4 beads': {
    model: { name: 'adiabatic-state', model: 'tully2', state: 0 },
    method: { name: 'trpmd', beads: 4, temperature },
  },
};

export default async function methods() {
  const rows = await race(
    Object.entries(ENTRIES).map(([name, entry]) => ours({ ...TULLY2, ...entry }, 'webgpu', { name })),
  );
  return formatTable([
    ['Tully 2', 'steps / CPU s', 'of FSSH', 'set-up, CPU s'],
    ...rows.map(({ name, rate, setup }) => [
      name,
      shown(rate),
      (rate / rows[0].rate).toFixed(2),
      setup.toFixed(1),
    ]),
  ]);
}
