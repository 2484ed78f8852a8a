import type { Kernel } from '../ensemble/backend.js';
import { count, layOut, real, snakeCase, type PlacedField } from '../ensemble/fields.js';
import { modelCode, type ModelCode } from '../models/code.js';
import type { Model } from '../models/model.js';
import type { Method } from './methods.js';
import { DIAGNOSTICS, QUANTITIES, type Quantity, type ResultQuantity } from './observables.js';

/** What the reference needs to know beside the settings. */
export interface DynamicsOptions {
  states: number;
  javascript: string;
  quantities: Quantity[];
  constants: Method['constants'];
}

/** The numbers of one sweep point. Changing them takes no new kernel. */
export type DynamicsSettings = {
  timestep: number;
  lastStep: number;
  /** Finished if `lastStep` is the end that the job asked for, and unfinished if it is only a cap. */
  statusAtLastStep: number;
  initialState: number;
  /** A trajectory is transmitted if it ends beyond this, along the first coordinate, in the sense of `incidence`. */
  dividingPosition: number;
  incidence: number;
  inverseMass: number[];
  initialPosition: number[];
  initialMomentum: number[];
  lowerBound: number[];
  upperBound: number[];
  modelConstant: number[];
};

/** A model that has been differentiated and turned into code. Sweep points with the same model share one. */
export interface System extends Pick<Model, 'mass' | 'warnings'> {
  states: number;
  coordinates: number;
  code: ModelCode;
}

export function systemOf(model: Model): System {
  const { potential, mass, warnings } = model;
  return { states: potential.length, coordinates: mass.length, mass, warnings, code: modelCode(model) };
}

/** Where each quantity stands among the numbers that the kernel measures. */
export function measuredLayout(system: System, quantities: readonly ResultQuantity[]): PlacedField[] {
  const fields = quantities.map((name) => {
    const { over } = QUANTITIES[name];
    return real(name, over && system[over]);
  });
  return layOut([...fields, ...DIAGNOSTICS.map((name) => real(name))]).fields;
}

export function dynamicsKernel(
  system: System,
  name: string,
  method: Method,
  layout: readonly PlacedField[],
): Kernel {
  const { states, coordinates, code } = system;
  const perCoordinate = (...names: string[]): ReturnType<typeof real>[] =>
    names.map((name) => real(name, coordinates));
  const basis = states === 2 ? ['dynamics/two-states'] : ['lib/matrix', 'lib/jacobi', 'dynamics/many-states'];
  const steps = [
    'types',
    'nuclei',
    'amplitudes',
    'trajectory',
    'observables',
    ...(method.hops ? ['hop'] : []),
    name,
  ];
  const observations = layout.map((field) => `observe_${snakeCase(field.name)}(${field.offset}u);`);
  const options: DynamicsOptions = {
    states,
    javascript: code.javascript,
    quantities: layout.map((field) => field.name as Quantity),
    constants: method.constants,
  };
  return {
    columns: [
      ...perCoordinate('position', 'positionRemainder', 'momentum', 'momentumRemainder', 'gradient'),
      ...['energy', 'real', 'realRemainder', 'imaginary', 'imaginaryRemainder'].map((name) =>
        real(name, states),
      ),
      real('basis', states === 2 ? 2 : states * states),
      ...['commonEnergy', 'initialEnergy', 'energyDrift', 'peakKinetic', 'aliasedMixing'].map((name) =>
        real(name),
      ),
      count('entered'),
      ...method.columns,
    ],
    settings: [
      ...['lastStep', 'statusAtLastStep', 'initialState'].map((name) => count(name)),
      ...['timestep', 'dividingPosition', 'incidence'].map((name) => real(name)),
      ...perCoordinate('inverseMass', 'initialPosition', 'initialMomentum', 'lowerBound', 'upperBound'),
      real('modelConstant', code.constants.length),
      ...method.settingFields,
    ],
    measured: layOut(layout).width,
    operations:
      code.operations + 30 * coordinates + 150 + (states === 2 ? 0 : 40 * states ** 2 + 8 * states ** 3),
    shader: {
      files: [...basis, ...steps.map((file) => `dynamics/${file}`)],
      constants: { STATES: states, COORDINATES: coordinates, ...method.constants },
      generated: [code.wgsl, 'fn measure_row() {', ...observations, '}'].join('\n'),
    },
    reference: { module: `dynamics/${name}`, options },
  };
}
