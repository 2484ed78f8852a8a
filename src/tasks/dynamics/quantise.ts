import { z } from 'zod';
import { InputError } from '../../errors.js';
import { bondRotor } from '../../initial/beam.js';
import { reciprocalVectors } from '../../initial/cell.js';
import { quantise, type Quantised } from '../../initial/ebk.js';
import { cellSchema } from '../../job/keys/cell.js';
import { checked, flag, mustBe, quantity, section } from '../../job/keys/fields.js';
import { buildModel, modelSchema } from '../../job/model/named.js';
import type { NamedModel } from '../../job/model/types.js';
import type { Model } from '../../models/model.js';
import { nearestImage } from '../../numerics/nearest-image.js';
import type { Job } from './job.js';

/** One state of a molecule, in atomic units. Its vectors are indexed by atom, then axis. */
export interface DiatomicState {
  positions: readonly (readonly number[])[];
  velocities: readonly (readonly number[])[];
}

export interface QuantisedDiatomic extends Quantised {
  translationalEnergy: number;
}

const vector = z.array(quantity(), mustBe('three numbers')).length(3, mustBe('three numbers'));
const pair = z.array(vector, mustBe('two vectors')).length(2, mustBe('two vectors'));
const stateSchema = section({ positions: pair, velocities: pair }, 'positions and velocities');
const optionsSchema = section(
  { langer: flag.default(false), cell: cellSchema.optional() },
  'a group of options',
);

/** The vibrational and rotational numbers of states of a `diatomic` model. See docs/beams.md. */
export function quantiseDiatomic(
  model: NamedModel,
  states: readonly DiatomicState[],
  options: { langer?: boolean; cell?: Job['cell'] } = {},
): QuantisedDiatomic[] {
  const { bond, mass }: Model = buildModel(checked(modelSchema, model, ['model']));
  if (!bond) throw new InputError('model: give the model diatomic, with its bond and masses');
  const { langer, cell } = checked(optionsSchema, options, ['options']);
  if (cell && cell.vectors.length !== 3) throw new InputError('options.cell needs three vectors');
  const rotor = bondRotor(bond, langer);
  const difference = ([a, b]: number[][]): number[] => a.map((part, k) => part - b[k]);
  return checked(z.array(stateSchema, mustBe('a list of states')), states, ['states']).map(
    ({ positions, velocities }) => {
      const direct = difference(positions);
      const separation = cell
        ? nearestImage(direct, cell.vectors.flat(), reciprocalVectors(cell, 3).flat())
        : direct;
      const momentum = velocities[0].map((v, k) => mass[0] * v + mass[3] * velocities[1][k]);
      const translationalEnergy = Math.hypot(...momentum) ** 2 / (2 * (mass[0] + mass[3]));
      return { ...quantise(rotor, separation, difference(velocities)), translationalEnergy };
    },
  );
}
