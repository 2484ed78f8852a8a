// The vibronic model of an MCTDH operator file, in the file's own coordinates.
import { InputError } from '../errors.js';
import { Graph, type NodeId } from '../expression/graph.js';
import type { Operator, OperatorTerm } from '../formats/mctdh.js';
import { checkLimit } from '../limits.js';
import { square, symmetric, times, zeros } from '../numerics/numbers.js';
import { repeatedIn } from '../text.js';
import { ZERO, type Coefficients, type Entries, type Polynomial, type Product } from './matrix/polynomial.js';
import type { Model, Oscillator } from './model.js';
import { formulasOnDemand, standIn } from './stand-in.js';

type Monomial = Pick<OperatorTerm, 'value' | 'modes' | 'line'>;

/** `shared` is on every state, beside its own element. */
interface Potential {
  states: number;
  shared: Monomial[];
  elements: Entries<Monomial[]>;
}

/** Numbers that a file repeats may differ by this share. */
const SAME = 1e-6;

function isClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= SAME * Math.max(Math.abs(a), Math.abs(b));
}

/** The columns that have a coordinate. */
function vibrationsOf({ labels, electronic, terms }: Operator): number[] {
  const used = new Set(terms.flatMap(({ modes, kinetic }) => kinetic ?? modes));
  if (electronic !== undefined && used.has(electronic))
    throw new InputError(`${labels[electronic]} is the electronic mode, and q or KE on it is not supported`);
  if (used.size === 0) throw new InputError('it has no vibration');
  checkLimit('coordinates', used.size);
  return [...used].sort((a, b) => a - b);
}

function massesOf(terms: readonly OperatorTerm[], names: readonly string[], states: number): number[] {
  const inverse = names.map(() => zeros(states));
  for (const { kinetic, element, value, isImaginary, line } of terms) {
    if (kinetic === undefined) continue;
    if (isImaginary || element?.row !== element?.column)
      throw new InputError(
        `line ${line}: a kinetic energy that is imaginary or couples states is not supported`,
      );
    if (element) inverse[kinetic][element.row] += value;
    else inverse[kinetic] = inverse[kinetic].map((sum) => sum + value);
  }
  return inverse.map(([first, ...others], k) => {
    if (!others.every((other) => isClose(other, first)))
      throw new InputError(
        `the kinetic energy of ${names[k]} differs between the states, which is not supported`,
      );
    if (!(first > 0)) throw new InputError(`${names[k]} has no positive kinetic energy, and so no mass`);
    return 1 / first;
  });
}

/** Each element of Z terms must have its mirror. */
function checkHermitian(terms: readonly OperatorTerm[]): void {
  const totals = new Map<string, { above: number; below: number; line: number }>();
  for (const { element, modes, value, isImaginary, line } of terms) {
    if (isImaginary && value !== 0 && (!element || element.isSymmetric || element.row === element.column))
      throw new InputError(
        `line ${line}: this imaginary term is not Hermitian, and absorption is not supported`,
      );
    if (!element || element.isSymmetric || element.row === element.column) continue;
    const { row, column } = element;
    const key = [isImaginary, Math.min(row, column), Math.max(row, column), ...modes].join();
    const total = totals.get(key) ?? { above: 0, below: 0, line };
    if (row < column) total.above += isImaginary ? -value : value;
    else total.below += value;
    totals.set(key, total);
  }
  for (const { above, below, line } of totals.values()) {
    if (!isClose(above, below))
      throw new InputError(
        `line ${line}: the Hamiltonian is not Hermitian, as no term with Zi&f mirrors this one with Zf&i`,
      );
  }
}

/** Only the lower triangle is filled. */
function potentialOf(terms: readonly OperatorTerm[], states: number): Potential {
  const [real, imaginary] = times(2, () => times(states ** 2, (): Monomial[] => []));
  const shared: Monomial[] = [];
  for (const term of terms) {
    const { element, isImaginary, value } = term;
    if (value === 0) continue;
    if (!element) shared.push(term);
    else if (element.isSymmetric || element.row >= element.column) {
      const [i, j] = [Math.max(element.row, element.column), Math.min(element.row, element.column)];
      (isImaginary ? imaginary : real)[i * states + j].push(term);
    }
  }
  return { states, shared, elements: { real, imaginary } };
}

function isSquare({ modes }: Monomial): boolean {
  return modes.length === 2 && modes[0] === modes[1];
}

function polynomialOf(monomials: readonly Monomial[], size: number): Polynomial {
  if (monomials.length === 0) return ZERO;
  const polynomial: Polynomial & { quadratic: Product[] } = { constant: 0, quadratic: [] };
  for (const { modes, value } of monomials) {
    if (modes.length === 0) polynomial.constant += value;
    else if (modes.length === 1) (polynomial.linear ??= new Float64Array(size))[modes[0]] += value;
    else polynomial.quadratic.push({ first: modes[0], second: modes[1], value });
  }
  return polynomial;
}

function coefficientsOf({ states, shared, elements }: Potential, size: number): Coefficients {
  const curvature = new Float64Array(size);
  for (const { modes, value } of shared.filter(isSquare)) curvature[modes[0]] += 2 * value;
  const rest = shared.filter((monomial) => !isSquare(monomial));
  const real = elements.real.map((own, at) =>
    polynomialOf(at % (states + 1) === 0 ? [...rest, ...own] : own, size),
  );
  const imaginary = elements.imaginary.map((own) => polynomialOf(own, size));
  return {
    centre: zeros(size),
    curvature,
    hamiltonian: {
      real: symmetric(states, (i, j) => real[Math.max(i, j) * states + Math.min(i, j)]).flat(),
      imaginary,
    },
  };
}

function formulasOf(graph: Graph, { states, shared, elements }: Potential): NodeId[][] {
  const product = ({ value, modes }: Monomial): NodeId =>
    modes.reduce((id, k) => graph.apply('mul', id, graph.input('coordinate', k)), graph.number(value));
  const common = graph.sum(shared.map(product));
  return square(states, (i, j) => {
    const own = graph.sum(elements.real[Math.max(i, j) * states + Math.min(i, j)].map(product));
    return i === j ? graph.apply('add', common, own) : own;
  });
}

/**
 * The ground state is seldom among the file's states. A dimensionless mode shows its well by ω KE + ½ ω q². Any other
 * has the curvature that all states share or, without one, that of the first.
 */
function groundWell({ shared, elements }: Potential, mass: readonly number[]): Oscillator | undefined {
  const [common, first] = [shared, elements.real[0]].map((monomials) => {
    const curvatures = mass.map((): number[] => []);
    for (const { modes, value } of monomials.filter(isSquare)) curvatures[modes[0]].push(2 * value);
    return curvatures;
  });
  const frequency = mass.map((m, k) => {
    const curvatures = common[k].length > 0 ? common[k] : first[k];
    if (curvatures.some((curvature) => isClose(curvature, 1 / m))) return 1 / m;
    return Math.sqrt(curvatures.reduce((a, b) => a + b, 0) / m);
  });
  return frequency.every((omega) => omega > 0) ? { centre: zeros(mass.length), frequency } : undefined;
}

function formOf(
  potential: Potential,
  terms: readonly OperatorTerm[],
  size: number,
): Pick<Model, 'graph' | 'potential' | 'coefficients' | 'withoutFormulas'> {
  const isComplex = potential.elements.imaginary.some(({ length }) => length > 0);
  const higher = terms.find(({ modes, value }) => modes.length > 2 && value !== 0);
  if (higher && isComplex)
    throw new InputError(
      `line ${higher.line}: terms above the second degree are not supported in a complex Hamiltonian`,
    );
  if (higher) {
    const graph = new Graph();
    return { graph, potential: formulasOf(graph, potential) };
  }
  const coefficients = coefficientsOf(potential, size);
  return {
    coefficients,
    ...(isComplex
      ? standIn(potential.states, 'has complex elements')
      : formulasOnDemand(coefficients, (graph) => formulasOf(graph, potential))),
  };
}

export function operatorModel(operator: Operator): Model {
  const { labels, electronic, others } = operator;
  const vibrations = vibrationsOf(operator);
  const place = new Map(vibrations.map((column, k) => [column, k]));
  const terms = operator.terms.map((term) => ({
    ...term,
    modes: term.modes.map((column) => place.get(column)!),
    kinetic: term.kinetic === undefined ? undefined : place.get(term.kinetic),
  }));
  // Formulas of a job must be able to name them.
  const coordinates = vibrations.map((column) =>
    labels[column].replace(/\W/g, '_').replace(/^(?![A-Za-z])/, 'q'),
  );
  const repeated = repeatedIn(coordinates);
  if (repeated) throw new InputError(`the mode ${repeated} is there twice`);
  const states =
    1 + terms.reduce((most, { element }) => Math.max(most, element?.row ?? 0, element?.column ?? 0), 0);
  const mass = massesOf(terms, coordinates, states);
  const potentialTerms = terms.filter(({ kinetic }) => kinetic === undefined);
  checkHermitian(potentialTerms);
  const potential = potentialOf(potentialTerms, states);
  const idle = labels.filter(
    (label, column) => !place.has(column) && column !== electronic && !/^(?:el|time)$/i.test(label),
  );
  return {
    ...formOf(potential, potentialTerms, mass.length),
    parameters: [],
    coordinates,
    mass,
    oscillator: groundWell(potential, mass),
    range: [-6, 6],
    warnings: [
      idle.length > 0 && `no term acts on ${idle.join(', ')}, which the model leaves out.`,
      others.length > 0 && `only its Hamiltonian is used, and not the operators ${others.join(', ')}.`,
    ].filter((warning) => warning !== false),
  };
}
