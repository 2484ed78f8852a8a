// Where a wide trajectory begins. It draws the same random numbers as a narrow one.
import { times } from '../../../src/numerics/numbers.js';
import { normals, uniforms, type Stream } from '../../../src/numerics/random.js';
import { copyAmplitudes, zeroAmplitudes, type Amplitudes } from '../amplitudes.js';
import { focusedAmplitudes, leadingAmplitudes } from '../methods/parts/mapping.js';
import { normalVector } from '../nuclei.js';
import type { DrawnState } from '../start.js';
import { drawnFrom, Purpose } from '../types.js';
import { dataBlock, dataRow } from './inputs.js';
import { fromFileBasis, MchStates } from './spin.js';
import type { WideStepper } from './stepper.js';
import type { WideTrajectory } from './types.js';

function placeNuclei(stepper: WideStepper, { position, momentum }: WideTrajectory, stream: Stream): void {
  const { conditions, counts, inverseMass } = stepper;
  const { length } = position;
  const vector = (name: string): Float64Array => dataBlock(stepper, name, length);
  const add = (x: (k: number) => number, p: (k: number) => number): void => {
    for (let k = 0; k < length; k++) {
      position[k] += x(k);
      momentum[k] += p(k);
    }
  };
  position.set(vector('INITIAL_POSITION_DATA'));
  momentum.set(vector('INITIAL_MOMENTUM_DATA'));
  if (conditions.LISTED) {
    const [x, p] = times(2, (n) =>
      dataRow(stepper, 'CONFIGURATION_DATA', 2 * (stream.row % counts.CONFIGURATIONS) + n),
    );
    add(
      (k) => x[k],
      (k) => p[k],
    );
  }
  if (conditions.GAUSSIAN) {
    const [x, p] = times(2, (counter) => normalVector(stream, Purpose.startNuclei, counter, length));
    const [xSpread, pSpread] = ['POSITION_SPREAD_DATA', 'MOMENTUM_SPREAD_DATA'].map(vector);
    add(
      (k) => xSpread[k] * x[k],
      (k) => pSpread[k] * p[k],
    );
  }
  const spreads = dataBlock(stepper, 'MODE_SPREAD_DATA', 2 * counts.NORMAL_MODES);
  for (let mode = 0; mode < counts.NORMAL_MODES; mode++) {
    const displacement = dataRow(stepper, 'MODE_DATA', mode);
    const [q, p] = normals(stream, Purpose.startNuclei, 2 + mode);
    add(
      (k) => displacement[k] * spreads[2 * mode] * q,
      (k) => (displacement[k] * spreads[2 * mode + 1] * p) / inverseMass[k],
    );
  }
}

/** In the job's basis. */
function drawnAmplitudes({ conditions, scalars }: WideStepper, drawn: DrawnState): Amplitudes {
  if (conditions.FOCUSED) return focusedAmplitudes(drawn, scalars.mappingScale);
  if (conditions.ON_SPHERE) return leadingAmplitudes(drawn);
  const pure = zeroAmplitudes(drawn.states);
  pure.real[drawn.state] = 1;
  return pure;
}

/** Places the nuclei and finds their states. Leaves ψ in the stepper's first vector. */
export function drawStart(stepper: WideStepper, row: WideTrajectory, stream: Stream): void {
  const { conditions, counts, states, model, surfaces } = stepper;
  placeNuclei(stepper, row, stream);
  model.evaluate(row);
  stepper.findStates(row);
  const state = conditions.LISTED_STATES
    ? stepper.data[counts.LISTED_STATE_DATA + (stream.row % counts.CONFIGURATIONS)]
    : drawnFrom(dataBlock(stepper, 'STATE_WEIGHT_DATA', states), uniforms(stream, Purpose.startState, 0)[0]);
  let amplitudes = drawnAmplitudes(stepper, { stream, state, states });
  if (conditions.MCH_START) {
    const mch = new MchStates(stepper);
    mch.find(model.elements);
    amplitudes = mch.fromMch(amplitudes);
  }
  if (conditions.MCH_START || conditions.DIABATIC_START) {
    surfaces.toEigenbasis(fromFileBasis(stepper, amplitudes), stepper.first);
  } else {
    copyAmplitudes(amplitudes, stepper.first);
    row.degenerateStart = Number(surfaces.isDegenerate(surfaces.surfaceOf(state)));
  }
}

/** The surface with the largest share of ψ, or one in proportion to its share. */
export function drawnSurface({ conditions, states, surfaces, first }: WideStepper, stream: Stream): number {
  if (conditions.TAKES_LARGEST) return surfaces.mostPopulated(first);
  const shares = times(states / surfaces.width, (n) => surfaces.population(first, n * surfaces.width));
  return surfaces.width * drawnFrom(shares, uniforms(stream, Purpose.startState, 0)[1]);
}
