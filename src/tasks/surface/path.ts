import { InputError, unknownName } from '../../errors.js';
import type { Nuclei } from '../../engines/provider.js';
import type { Model } from '../../models/model.js';
import { referencePosition } from '../../models/molecule.js';
import { times } from '../../numerics/numbers.js';

/** What a path depends on. */
type PathModel = Nuclei &
  Pick<Model, 'bond'> & {
    states: number;
    /** Whether the couplings are left out where they would be too many. */
    mayOmitCouplings?: boolean;
  };

/** Evenly spaced positions along one coordinate. */
export interface Line<Value = number> {
  /** Its name, or its number from 0. */
  coordinate: string | number;
  from: Value;
  to: Value;
  points: number;
  /** The values of the other coordinates. */
  through: readonly Value[];
}

const DEFAULT_POINTS = 201;
/** Couplings in a result, when the user has not chosen the number of points, and at most. */
const [DEFAULT_COUPLINGS, MOST_COUPLINGS] = [500_000, 5_000_000];
/** With fewer points than this a line shows little, and its couplings are better left out. */
const FEWEST_USEFUL = 21;
/** Forces and diabatic elements in a result without couplings, by default and at most. */
const [DEFAULT_NUMBERS, MOST_NUMBERS] = [1_000_000, 10_000_000];
/** How far to go from the bottom of a well, in bohr. */
const WELL_REACH = 0.5;

function checkPosition(key: string, values: readonly number[], { coordinates }: PathModel): void {
  if (values.length !== coordinates.length)
    throw new InputError(
      `${key} needs one value for each coordinate: ${coordinates.length}, not ${values.length}`,
    );
}

function couplingsAtPoint({ states, coordinates }: PathModel): number {
  return states ** 2 * coordinates.length;
}

function numbersAtPoint({ states, coordinates }: PathModel): number {
  return states * (states + coordinates.length);
}

/** The most positions whose couplings a result can hold. */
export function mostWithCouplings(model: PathModel): number {
  return Math.floor(MOST_COUPLINGS / couplingsAtPoint(model));
}

function defaultPoints(model: PathModel): number {
  const withCouplings = Math.floor(DEFAULT_COUPLINGS / couplingsAtPoint(model));
  const without = Math.min(DEFAULT_POINTS, Math.floor(DEFAULT_NUMBERS / numbersAtPoint(model)));
  const omits = model.mayOmitCouplings && withCouplings < FEWEST_USEFUL && without > mostWithCouplings(model);
  return Math.min(DEFAULT_POINTS, Math.max(2, omits ? without : withCouplings));
}

function resolveLine(model: PathModel, given: Partial<Line> = {}): Line & { coordinate: string } {
  const { coordinates, oscillator, molecule, bond, range, domain } = model;
  const centre = oscillator?.centre ?? (molecule && referencePosition(molecule));
  // A molecule's well has its bond along z, and the last coordinate stretches it.
  const { coordinate = bond ? coordinates.length - 1 : 0 } = given;
  const k = typeof coordinate === 'number' ? coordinate : coordinates.indexOf(coordinate);
  if (!(k in coordinates))
    throw new InputError(
      `along.coordinate: ${unknownName('coordinate', String(coordinate), coordinates.slice(0, 12))}`,
    );
  const { through = centre ?? coordinates.map(() => 0) } = given;
  checkPosition('along.through', through, model);
  const defaults = range ?? domain?.[k] ?? (centre && [through[k] - WELL_REACH, through[k] + WELL_REACH]);
  const { from = defaults?.[0], to = defaults?.[1] } = given;
  if (from === undefined || to === undefined)
    throw new InputError(
      'this model has no usual range: give along: {from, to}, or a list of positions under at',
    );
  if (from === to) throw new InputError(`along: from and to are both ${from}`);
  const { points = defaultPoints(model) } = given;
  return { coordinate: coordinates[k], from, to, points, through };
}

function positionsOn(
  { coordinate, from, to, points, through }: Line & { coordinate: string },
  { coordinates }: PathModel,
): number[][] {
  // The ends are exact, since a table may end there.
  const at = (n: number): number =>
    n === 0 ? from : n === points - 1 ? to : (from * (points - 1 - n) + to * n) / (points - 1);
  return times(points, (n) => through.with(coordinates.indexOf(coordinate), at(n)));
}

function checkSize(points: number, model: PathModel): void {
  const couplings = points * couplingsAtPoint(model);
  const numbers = points * numbersAtPoint(model);
  if (model.mayOmitCouplings && numbers > MOST_NUMBERS)
    throw new InputError(
      `too many positions: they have ${numbers} forces and diabatic elements, and the limit is ${MOST_NUMBERS}`,
    );
  if (!model.mayOmitCouplings && couplings > MOST_COUPLINGS)
    throw new InputError(
      `too many positions: they have ${couplings} couplings, and the limit is ${MOST_COUPLINGS}`,
    );
}

/** The positions of a job, and its key for them with every default. */
export function resolvePath(
  model: PathModel,
  at?: number[][],
  given?: Partial<Line>,
): { positions: number[][]; at?: number[][]; along?: Line } {
  if (at) {
    at.forEach((values, n) => checkPosition(`at[${n}]`, values, model));
    checkSize(at.length, model);
    return { positions: at, at };
  }
  const along = resolveLine(model, given);
  checkSize(along.points, model);
  return { positions: positionsOn(along, model), along };
}
