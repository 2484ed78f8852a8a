// The title and the lines about a run that the terminal and the HTML report both show.
import { valueAt } from '../../../job/keys/paths.js';
import { sum } from '../../../numerics/numbers.js';
import { describeBackend, sweptName } from '../../../report/text.js';
import { formatCount } from '../../../text.js';
import { componentsOf, type Component } from '../components.js';
import type { Point, Result } from '../result.js';
import { namedStates, type StateNames } from '../state-names.js';
import { isPopulation } from './populations.js';
import { isTabulated } from './tables.js';

export function title({ job: { model, method, sweep = {} } }: Result): string {
  const methods = new Set([method].flat().map((one) => sweptName(sweep.method, one)));
  return `${[...methods].join(', ')} on ${sweptName(sweep.model, model)}`;
}

function describeStates({ spinOrbit, multiplicities, spinFreeStates, states }: StateNames): string {
  const counts = multiplicities.map(({ name, multiplicity }) => {
    const count = spinFreeStates.filter((one) => one.multiplicity === multiplicity).length;
    return `${count} ${name}${count === 1 ? '' : 's'}`;
  });
  return `${counts.join(' and ')}, ${spinOrbit ? `in ${states.length} spin components with` : 'without'} spin-orbit coupling`;
}

function statesLines({ points }: Result): string[] {
  const kinds = new Set(points.flatMap(({ spin }) => (spin ? [describeStates(spin)] : [])));
  return kinds.size > 0 ? [`States: ${[...kinds].join('; ')}`] : [];
}

function showsDiagonalStates(point: Point): boolean {
  const isByEnergy = ({ quantity, description: { over } }: Component): boolean =>
    (over === 'states' || over === 'pairs') && !namedStates(quantity, point.spin);
  return Boolean(point.spin?.spinOrbit && (point.recorded ?? componentsOf(point).some(isByEnergy)));
}

/** Beside names such as T₁, a remark on counting from 0 would mislead. */
function hasSuffixes(point: Point): boolean {
  return (
    !point.spin ||
    componentsOf(point).some((one) => one.index.length > 0 && isTabulated(one) && !isPopulation(one))
  );
}

/** Whether an MCH start on one state shows as several at time 0. */
function startsMixed({ job, points }: Result): boolean {
  const isShared = ({ description: { population }, isSeries, mean: [first] }: Component): boolean =>
    isSeries && population !== undefined && population.basis !== 'diabatic' && first > 0.01 && first < 0.99;
  return (
    typeof valueAt(job, 'initial.state.mch') === 'number' &&
    points.some((point) => point.spin?.spinOrbit && componentsOf(point).some(isShared))
  );
}

/** What the tables leave out, or could be misread in. */
function notes(result: Result): string[] {
  const { points } = result;
  const components = points.flatMap(componentsOf);
  const recorded = sum(points.map((point) => point.recorded?.length ?? 0));
  const lacksError = ({ mean, error }: Component): boolean =>
    mean.some((value, frame) => Number.isFinite(value) && !Number.isFinite(error[frame]));
  return [
    components.some(({ quantity }) => quantity === 'temperature') &&
      'The temperature is kT in hartree. Multiply by 315,775 for kelvin.',
    points.some(showsDiagonalStates) &&
      'Adiabatic and active states are diagonal ones, here and in the files: they mix the multiplicities, and count by rising energy.',
    startsMixed(result) &&
      'The start is on one MCH state, but a population that counts the active diagonal state has its mixture of spins from time 0.',
    points.some(({ spin }) => spin?.spinOrbit) &&
      components.some((one) => isPopulation(one) && one.mean.some((value) => value < -0.001)) &&
      'Wigner-like and mapping estimators can give a population below 0.',
    components.some(lacksError) &&
      'A mean over one trajectory has an unknown error: ± n/a in a table, and no band or bar in a plot.',
    components.some(({ index }) => index.length === 3 && index[0] > 1) &&
      'Of the coherences, the plots have only ρ(0, 1) and ρ(0, 2). The CSV files have all.',
    components.some(({ edges }) => edges) &&
      'Histograms are drawn in report.html, and listed in histograms.csv.',
    recorded > 0 && `Recorded trajectories: ${recorded}, in trajectories.csv and trajectories.h5.`,
  ].filter((line) => line !== false);
}

/** Lines about the run as a whole. */
export function facts(result: Result): string[] {
  const total = (name: keyof Point['trajectories']): string =>
    formatCount(sum(result.points.map(({ trajectories }) => trajectories[name])));
  const { setupSeconds, steppingSeconds, steps } = result.timing;
  return [
    `Backend: ${describeBackend(result)}`,
    ...(total('started') === '0'
      ? []
      : [
          `Trajectories: ${total('finished')} finished, ${total('unfinished')} unfinished, ${total('failed')} failed. Seed: ${result.job.seed}`,
        ]),
    ...statesLines(result),
    `Time: ${steppingSeconds.toFixed(2)} s${steps > 0 ? ` for ${formatCount(steps)} steps` : ''}, and ${setupSeconds.toFixed(2)} s to set up`,
    'Values are in atomic units unless marked, ± one standard error.' +
      (result.points.some(hasSuffixes) ? ' A suffix is the state or the coordinate, counted from 0.' : ''),
    ...notes(result),
  ];
}
