// Sweeps whose rows end at very different times, against a uniform one. Only the steps of live rows count.
import { formatTable } from '../dist/src/report/text.js';
import { ours, race } from './race.js';
import { sized } from './settings.js';
import { record, shown } from './targets.js';
import { TULLY2 } from './tully.js';

const SPREAD = [9, 12, 17, 24, 34, 48, 68, 96];

/** Each has its momenta and the width σ of its packet, whose momentum then scatters by 1/2σ. */
const SWEEPS = {
  'uniform, momentum 30': [SPREAD.map(() => 30)],
  'momenta 9 to 96': [SPREAD],
  'the same, each ± 2': [SPREAD, 0.25],
};

export default async function sweep() {
  const rows = await race(
    Object.entries(SWEEPS).map(([name, [momenta, width]]) => {
      const job = {
        ...TULLY2,
        initial: { ...TULLY2.initial, ...(width && { width }) },
        until: { ...TULLY2.until, maxSteps: 100_000 },
        sweep: { 'initial.momentum': momenta },
        trajectories: sized(20_000),
      };
      return ours(job, 'webgpu', { name });
    }),
  );
  const shares = rows.map(({ rate }) => rate / rows[0].rate);
  record('sweep', Math.min(...shares.slice(1)));
  return formatTable([
    [`Tully 2, ${SPREAD.length} points`, 'steps / CPU s', 'of the uniform'],
    ...rows.map(({ name, rate }, n) => [name, shown(rate), shares[n].toFixed(2)]),
  ]);
}
