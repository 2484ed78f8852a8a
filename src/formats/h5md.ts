// H5MD trajectories. Without unit attributes they are in MLatom's units: Å, fs, hartree and daltons.
import { InputError, unknownName } from '../errors.js';
import { ANGSTROM, FEMTOSECOND } from '../numerics/constants.js';
import { sum } from '../numerics/numbers.js';
import { parseAtom } from './elements.js';
import { datasetAt, hasEntry, hdf5Bytes, numbersAt, type Group } from './hdf5.js';
import { RELEASE } from './release.js';
import { cellOf, checkAtomCount, type Frame, type StateHistory, type Structure } from './structure.js';

const LENGTHS = { Angstrom: ANGSTROM, angstrom: ANGSTROM, A: ANGSTROM, nm: 10 * ANGSTROM, bohr: 1 };
const TIMES = { fs: FEMTOSECOND, ps: 1000 * FEMTOSECOND };
const VELOCITIES = Object.fromEntries(
  Object.entries(LENGTHS).flatMap(([length, size]) =>
    Object.entries(TIMES).flatMap(([time, span]) =>
      [`${length} ${time}-1`, `${length}/${time}`].map((unit) => [unit, size / span]),
    ),
  ),
);
const MASSES = { u: 1, amu: 1, Da: 1, 'g mol-1': 1 };

/** The first of `units` is the default. */
function numbersInUnits(
  group: Group,
  path: string,
  units: Record<string, number>,
): ReturnType<typeof numbersAt> & { unit: number; isUnitAssumed: boolean } {
  const { shape, values } = numbersAt(group, path);
  const stated = datasetAt(group, path).attrs.unit?.value;
  const unit = typeof stated === 'string' ? stated : Object.keys(units)[0];
  if (!Object.hasOwn(units, unit))
    throw new InputError(`${path}: ${unknownName('unit', unit, Object.keys(units))}`);
  return {
    shape,
    values: values.map((value) => value * units[unit]),
    unit: units[unit],
    isUnitAssumed: unit !== stated,
  };
}

function particlesOf(root: Group): string {
  const names = hasEntry(root, 'particles') ? (root.get('particles') as Group).keys() : [];
  if (names.includes('all') || names.length === 1)
    return `particles/${names.length === 1 ? names[0] : 'all'}`;
  throw new InputError('it is not the H5MD file of one molecule, which has the group particles/all');
}

function activeStates(root: Group, frames: number): number[] | undefined {
  if (!hasEntry(root, 'observables/current_state')) return undefined;
  const states = [...numbersAt(root, 'observables/current_state/value').values];
  if (states.length === frames && states.every((state) => Number.isInteger(state) && state >= 0))
    return states;
  throw new InputError(`current_state must have a state for each of the ${frames} frames`);
}

/** The cell of a frame. `edges` are three lengths or three vectors, fixed or for each frame. */
function cellReader(root: Group, box: string): (frame: number) => Structure['cell'] {
  const boundary = hasEntry(root, box) ? (root.get(box) as Group).attrs.boundary?.value : undefined;
  const periodic = Array.isArray(boundary) ? boundary.map((kind) => kind === 'periodic') : [];
  if (!periodic.includes(true)) return () => undefined;
  const isSeries = hasEntry(root, `${box}/edges/value`);
  const { shape, values } = numbersInUnits(root, `${box}/edges${isSeries ? '/value' : ''}`, LENGTHS);
  const size = shape.length === (isSeries ? 3 : 2) ? 9 : 3;
  return (frame) => {
    const edges = [...values.subarray(isSeries ? size * frame : 0).subarray(0, size)];
    const vectors = [0, 1, 2].map((axis) =>
      size === 9 ? edges.slice(3 * axis, 3 * axis + 3) : [0, 0, 0].with(axis, edges[axis]),
    );
    return cellOf(vectors, periodic);
  };
}

export function h5mdStructures(root: Group): Structure[] {
  const particles = particlesOf(root);
  checkAtomCount(datasetAt(root, `${particles}/position/value`).shape?.[1] ?? 0);
  const {
    shape,
    values: positions,
    unit,
    isUnitAssumed,
  } = numbersInUnits(root, `${particles}/position/value`, LENGTHS);
  const [frames, count, axes] = shape;
  if (axes !== 3 || frames === 0)
    throw new InputError('its positions must be frames of atoms in three dimensions');
  // An element that may change has its values in a group of its own.
  const fixed = (name: string): string =>
    `${particles}/${name}${hasEntry(root, `${particles}/${name}/value`) ? '/value' : ''}`;
  const species = [...numbersAt(root, fixed('species')).values.subarray(0, count)];
  const atoms = species.map((number) => parseAtom(String(number)));
  const masses = hasEntry(root, fixed('mass'))
    ? [...numbersInUnits(root, fixed('mass'), MASSES).values.subarray(0, count)]
    : undefined;
  const moving = ['velocity', 'velocities'].find((name) => hasEntry(root, `${particles}/${name}`));
  const velocities = moving && numbersInUnits(root, `${particles}/${moving}/value`, VELOCITIES).values;
  if (atoms.length !== count || (velocities && velocities.length !== positions.length))
    throw new InputError('its species, positions and velocities differ in size. It may be cut short');
  if (![positions, velocities || []].every((values) => values.every(Number.isFinite)))
    throw new InputError('a position or a velocity is not a number');
  const states = activeStates(root, frames);
  const cellAt = cellReader(root, `${particles}/box`);
  const charge = hasEntry(root, fixed('charge'))
    ? Math.round(sum(numbersAt(root, fixed('charge')).values.subarray(0, count)))
    : 0;
  const at = (values: Float64Array, n: number): number[] => [
    ...values.subarray(3 * count * n, 3 * count * (n + 1)),
  ];
  return Array.from({ length: frames }, (_, n) => ({
    atoms,
    masses,
    geometry: at(positions, n),
    velocities: velocities ? at(velocities, n) : undefined,
    state: states?.[n],
    unit,
    isUnitAssumed,
    cell: cellAt(n),
    charge: charge || undefined,
  }));
}

export function h5mdHistory(root: Group): StateHistory {
  const time = [...numbersInUnits(root, `${particlesOf(root)}/position/time`, TIMES).values];
  const activeState = activeStates(root, time.length);
  if (!activeState?.length)
    throw new InputError('it is no surface-hopping trajectory: it has no current_state');
  const energies = 'observables/state_energies/value';
  return {
    time,
    activeState,
    states: hasEntry(root, energies) ? (datasetAt(root, energies).shape?.[1] ?? 0) : 0,
  };
}

/** Adds an element with a value of this `shape` for each frame. Without a unit, the values are integers. */
type AddSeries = (
  parent: Group,
  name: string,
  unit: string,
  shape: number[],
  valueOf: (frame: Frame) => number | number[],
) => void;

function seriesWriter(frames: readonly Frame[], timestep: number): AddSeries {
  return (parent, name, unit, shape, valueOf) => {
    const group = parent.create_group(name);
    const steps = BigInt64Array.from(frames, ({ time }) => BigInt(Math.round(time / timestep)));
    group.create_dataset({ name: 'step', data: steps });
    group
      .create_dataset({ name: 'time', data: Float64Array.from(frames, ({ time }) => time / FEMTOSECOND) })
      .create_attribute('unit', 'fs');
    const values = frames.flatMap(valueOf);
    const data = unit ? Float64Array.from(values) : Int32Array.from(values);
    const value = group.create_dataset({ name: 'value', data, shape: [frames.length, ...shape] });
    if (unit) value.create_attribute('unit', unit);
  };
}

function writeHeader(h5md: Group): void {
  h5md.create_attribute('version', Int32Array.of(1, 1));
  h5md.create_group('author').create_attribute('name', 'unknown');
  const creator = h5md.create_group('creator');
  creator.create_attribute('name', 'hopswarm');
  creator.create_attribute('version', RELEASE);
  // Without this module, the attributes `unit` have no meaning in H5MD.
  const units = h5md.create_group('modules').create_group('units');
  units.create_attribute('version', Int32Array.of(1, 0));
  units.create_attribute('system', 'SI', null, 'S2');
}

function writeBox(box: Group, cell: Frame['cell']): void {
  box.create_attribute('dimension', 3, null, '<i');
  box.create_attribute(
    'boundary',
    [0, 1, 2].map((axis) => (cell?.periodic[axis] ? 'periodic' : 'none')),
  );
  if (!cell) return;
  const data = Float64Array.from(cell.vectors.flat(), (x) => x / ANGSTROM);
  box.create_dataset({ name: 'edges', data, shape: [3, 3] }).create_attribute('unit', 'Angstrom');
}

function writeParticles(all: Group, { atoms, masses = [], cell }: Frame, addSeries: AddSeries): void {
  writeBox(all.create_group('box'), cell);
  all.create_dataset({ name: 'species', data: Int32Array.from(atoms, (atom) => atom.atomicNumber) });
  all.create_dataset({ name: 'mass', data: Float64Array.from(masses, Number) }).create_attribute('unit', 'u');
  const vectors = [atoms.length, 3];
  addSeries(all, 'position', 'Angstrom', vectors, ({ geometry }) => geometry.map((x) => x / ANGSTROM));
  addSeries(all, 'velocity', 'Angstrom fs-1', vectors, ({ velocities }) =>
    velocities.map((v) => (v * FEMTOSECOND) / ANGSTROM),
  );
  // MLatom's loader needs these two. NaN is its own mark for gradients that were not kept.
  all.create_hard_link('/particles/all/velocity', 'velocities');
  addSeries(all, 'gradients', 'hartree Angstrom-1', vectors, ({ geometry }) => geometry.map(() => NaN));
}

function writeObservables(group: Group, { energies, state }: Frame, addSeries: AddSeries): void {
  addSeries(group, 'kinetic_energy', 'hartree', [], (frame) => frame.kineticEnergy);
  addSeries(group, 'potential_energy', 'hartree', [], (frame) => frame.potentialEnergy);
  addSeries(group, 'total_energy', 'hartree', [], (frame) => frame.kineticEnergy + frame.potentialEnergy);
  addSeries(group, 'state_energies', 'hartree', [energies.length], (frame) => frame.energies);
  if (state !== undefined) addSeries(group, 'current_state', '', [], (frame) => frame.state!);
}

/** Under MLatom's names, in float64. `timestep` numbers the steps. */
export function h5mdBytes(frames: readonly Frame[], timestep: number): Promise<Uint8Array> {
  const addSeries = seriesWriter(frames, timestep);
  return hdf5Bytes((root) => {
    writeHeader(root.create_group('h5md'));
    writeParticles(root.create_group('particles').create_group('all'), frames[0], addSeries);
    writeObservables(root.create_group('observables'), frames[0], addSeries);
  });
}
