// The stages that start a wide row, and those of one step. docs/wide-rows.md follows them.
import type { Stage } from '../../../ensemble/stages.js';
import { times } from '../../../numerics/numbers.js';
import type { WideMethodPlan } from '../methods/method.js';
import { padded } from './model-data.js';
import { stage, type Operations } from './operations.js';

type Method = WideMethodPlan & { shader: string };

/** From the vectors in the basis of the states, to the gradient and `kick` steps of its impulse. */
function force(operations: Operations, method: Method, after: number, kick: number): Stage[] {
  return [
    operations.eigenproblem.fromEigenbasis('decomposition', 'vectors'),
    ...operations.weights(method.force, after),
    ...operations.slope(1),
    stage('kick', { reals: { kick } }),
  ];
}

function placeNuclei(operations: Operations): Stage[] {
  const { NORMAL_MODES, MODE_DATA } = operations.counts;
  if (NORMAL_MODES === 0) return [stage('place')];
  const [q, p] = ['modePosition', 'modeMomentum'].map((name) =>
    operations.region(name, padded(NORMAL_MODES)),
  );
  return [
    stage('draw_modes'),
    ...operations.multiply(MODE_DATA, NORMAL_MODES, q, operations.coordinates('modeShift'), true),
    ...operations.multiply(MODE_DATA, NORMAL_MODES, p, operations.coordinates('modeVelocity'), true),
    stage('place'),
  ];
}

/** Leaves the start in `amplitudes`, in the basis of the states. */
function placeElectrons(operations: Operations): Stage[] {
  const { eigenproblem, conditions, counts } = operations;
  const states = [operations.hamiltonian({ share: 1, after: 0 }), ...operations.decompose()];
  const draw = (result: string): Stage => stage('draw_state', { addresses: { result } });
  if (!conditions.DIABATIC_START && !conditions.MCH_START) return [...states, draw('amplitudes')];
  const drawn = conditions.MCH_START
    ? [
        ...operations.decomposeSpinFree('decomposition'),
        draw('vectors'),
        eigenproblem.fromEigenbasis('decomposition', 'vectors'),
      ]
    : [draw('vectors')];
  const changes = counts.SPIN_BASIS_ENTRIES > 0;
  return [
    ...drawn,
    ...(changes ? [operations.changeSpinBasis(counts.FROM_FILE_DATA, 'vectors', 'amplitudes')] : []),
    ...states,
    eigenproblem.toEigenbasis('decomposition', changes ? 'amplitudes' : 'vectors', 'amplitudes'),
  ];
}

export function startStages(operations: Operations, method: Method): Stage[] {
  return [
    ...placeNuclei(operations),
    ...operations.elements(),
    ...operations.commonEnergy(),
    ...placeElectrons(operations),
    { module: method.shader, constants: { STARTING: true } },
    ...force(operations, method, 0, 0),
    stage('finish', { counts: { steps: 0 } }),
  ];
}

/** What acts on the vectors between the old states and the new. */
function betweenStates(operations: Operations): Stage[] {
  const { conditions, counts } = operations;
  if (!conditions.FIELD) return conditions.REMEMBERS ? [stage('remember')] : [];
  const addresses = { term: operations.vectors('term'), nextTerm: operations.vectors('nextTerm') };
  const substep = (share: number): Stage[] => [
    operations.hamiltonian({ share, after: share }),
    stage('propagate', { addresses }),
  ];
  return [...times(counts.SUBSTEPS, (n) => substep((n + 0.5) / counts.SUBSTEPS)).flat(), stage('remember')];
}

/** For the rows that are to attempt one. */
function hop(operations: Operations, method: Method): Stage[] {
  const { direction } = method;
  if (!direction) return [];
  const terms = direction.flatMap(({ vectors, density }, n) => [
    ...(vectors ? [vectors, operations.eigenproblem.fromEigenbasis('decomposition', 'vectors')] : []),
    ...operations.weights(density, 1, n > 0),
  ]);
  return [
    ...(operations.conditions.FIELD ? [stage('hop_cause')] : []),
    ...terms,
    ...(direction.length > 0 ? operations.slope(0) : []),
    stage('hop'),
    ...force(operations, method, 1, 0),
  ].map((one) => ({ ...one, only: 'hopTarget' }));
}

export function stepStages(operations: Operations, method: Method): Stage[] {
  return [
    stage('drift'),
    ...operations.elements(),
    ...operations.commonEnergy(),
    ...betweenStates(operations),
    operations.hamiltonian({ share: 1, after: 1 }),
    ...operations.decompose(),
    operations.eigenproblem.toEigenbasis('decomposition', 'vectors', 'amplitudes'),
    { module: method.shader },
    ...force(operations, method, 1, 0.5),
    ...hop(operations, method),
    stage('finish', { counts: { steps: 1 } }),
  ];
}
