// The methods in which each row has amplitudes of its own: ID-A, ID-S, mSDM and DISH.
import type { Settings } from '../../src/ensemble/backend.js';
import type { Method } from '../../src/tasks/nbra/hopping.js';
import { zeros } from '../../src/numerics/numbers.js';
import type { RowKernel } from '../ensemble/rows.js';
import { collapse, population, propagated, scale } from './amplitudes.js';
import { decohere, type DishRow } from './dish.js';
import { Walk, type NbraRow } from './walk.js';

/** mSDM: c_j ← c_j exp(−r_ja Δt), and the active state takes up what the others lose. */
function damp({ instant, settings, method }: Walk, c: Float64Array, active: number): void {
  const own = population(c, active);
  if (own === 0) return;
  let lost = 0;
  for (let j = 0; j < settings.states; j++) {
    const gap = method.dephasingInformed ? Math.abs(instant.energy(j) - instant.energy(active)) : 1;
    const factor = Math.exp(-instant.rate(j, active) * gap * settings.timestep);
    lost += population(c, j) * (1 - factor ** 2);
    scale(c, j, factor);
  }
  scale(c, active, Math.sqrt(own + lost) / Math.sqrt(own));
}

function hop(
  walk: Walk,
  row: NbraRow,
  before: Float64Array,
  c: Float64Array,
  [toPropose, toAccept]: number[],
): void {
  let total = 0;
  for (let j = 0; j < walk.settings.states; j++) total += walk.chance(walk.instant, before, c, row.state, j);
  const target = toPropose < total ? walk.propose(row.state, before, c, total, toPropose) : undefined;
  if (target === undefined) return;
  const isAccepted = walk.accepts(row.state, target, toAccept);
  if (isAccepted) row.state = target;
  if (walk.method.name === 'id-a' || (walk.method.name === 'id-s' && isAccepted)) collapse(c, row.state);
}

export function createKernel(method: Method, settings: Settings, data: Float64Array): RowKernel<DishRow> {
  const walk = new Walk(method, settings, data);
  const { instant } = walk;
  const { states, windows } = walk.settings;
  const before = new Float64Array(2 * states);
  const damps = method.name === 'msdm';
  return {
    start(row, stream) {
      walk.start(row, stream);
      collapse(row.amplitudes, row.state);
    },
    step(row, stream) {
      const random = walk.begin(row, stream);
      const c = row.amplitudes;
      for (let k = 0; k < before.length; k++) before[k] = c[k];
      propagated(data, instant.propagatorAt, before, c);
      // The flux is that of the unitary step, so it is taken before the damping.
      if (damps && method.probability === 'coupling') damp(walk, c, row.state);
      if (method.name === 'dish') decohere(walk, row, stream, random);
      else hop(walk, row, before, c, random);
      if (damps && method.probability === 'flux') damp(walk, c, row.state);
      walk.end(row);
    },
    // A sample is the sum of a row from each window.
    measure({ window, step, state, amplitudes, relaxedSteps }) {
      instant.moveTo(window, step);
      const values = zeros(2 * states + 3);
      values[state] = 1 / windows;
      values[2 * states] = instant.energy(state) / windows;
      for (let j = 0; j < states; j++) {
        values[states + j] = population(amplitudes, j) / windows;
        values[2 * states + 1] += values[states + j] * instant.energy(j);
      }
      values[2 * states + 2] = relaxedSteps / windows;
      return values;
    },
  };
}
