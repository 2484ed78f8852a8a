// Models with a bath, whose cost is to be linear in the modes.
import { formatTable } from '../dist/src/report/summary.js';
import { OHMIC_SPIN_BOSON } from '../test/support/benchmarks.js';
import { stepRates } from './timing.js';

/** QC Lab 1.0's steps per CPU second on the 100-mode model. They were recorded on an AMD EPYC with AVX2, not in this run. */
const QC_LAB = { ehrenfest: 0.22e6, fssh: 0.15e6 };

const spinBoson = (method, modes) => ({
  ...OHMIC_SPIN_BOSON,
  model: { ...OHMIC_SPIN_BOSON.model, modes },
  method,
  trajectories: 8e5 / modes,
});

const FMO = {
  model: 'fmo',
  method: 'fssh',
  initial: { boltzmann: { temperature: '77 K' }, state: { diabatic: 0 } },
  timestep: '0.25 fs',
  until: { time: '100 fs' },
  trajectories: 2000,
  observe: ['diabaticPopulation'],
};

export default async function bathTable() {
  const jobs = [spinBoson('ehrenfest', 100), spinBoson('fssh', 100), spinBoson('ehrenfest', 1000), FMO];
  const rows = (await stepRates(jobs)).map(({ setup, rate }, n) => {
    const { model, method } = jobs[n];
    const modes = model.modes ?? 420;
    const ratio = modes === 100 ? (rate / QC_LAB[method]).toFixed(0) : '';
    return [
      `${model.name ?? model}, ${method}`,
      String(modes),
      (rate / 1e6).toFixed(2),
      ratio,
      setup.toFixed(1),
    ];
  });
  return formatTable([
    ['', 'modes', 'M steps / CPU s', "times QC Lab's recorded rate", 'set-up, s'],
    ...rows,
  ]);
}
