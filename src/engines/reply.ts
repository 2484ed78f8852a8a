// Checks what an engine has answered against what it was asked.
import { eigensystem } from '../numerics/linear-algebra.js';
import { largestMagnitude, square, times } from '../numerics/numbers.js';
import { matrixElement, type Evaluation, type Query } from './provider.js';

/** What rounding may leave of a symmetry, as a share of the largest element. */
const ASYMMETRY = 1e-4;

function asList(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as unknown[]) : undefined;
}

function flattened(value: unknown, into: unknown[] = []): unknown[] {
  const list = asList(value);
  if (list) for (const member of list) flattened(member, into);
  else into.push(value);
  return into;
}

/** It may be flat or nested, as by atom. */
function vector(name: string, value: unknown, length: number): number[] {
  if (value === undefined || value === null) throw new Error(`its answer has no finite ${name}`);
  const numbers = flattened(value);
  if (numbers.length !== length)
    throw new Error(`its answer has ${numbers.length} numbers in ${name}, not ${length}`);
  if (!numbers.every(Number.isFinite)) throw new Error(`its answer has NaN, or no finite number, in ${name}`);
  return numbers as number[];
}

/** n × n vectors of `length`, with element ji equal to `symmetry` times element ij if that is given. */
function matrix(name: string, value: unknown, n: number, length: number, symmetry?: 1 | -1): number[][][] {
  const numbers = vector(name, value, n * n * length);
  const result = square(n, (i, j) => numbers.slice((i * n + j) * length, (i * n + j + 1) * length));
  const tolerance = ASYMMETRY * largestMagnitude(numbers);
  const breaks = (i: number, j: number): boolean =>
    result[i][j].some((x, k) => Math.abs(x - symmetry! * result[j][i][k]) > tolerance);
  if (symmetry && result.some((row, i) => row.some((_, j) => breaks(i, j))))
    throw new Error(`${name} in its answer must be ${symmetry < 0 ? 'anti' : ''}symmetric in the states`);
  return result;
}

function scalars(elements: number[][][]): number[][] {
  return elements.map((row) => row.flat());
}

function fromDiabatic(value: unknown, { position, gradients, wanted }: Query, n: number): Evaluation {
  const given = value as Record<string, unknown>;
  const diabatic = {
    matrix: scalars(matrix('diabatic.matrix', given.matrix, n, 1, 1)),
    gradients: matrix('diabatic.gradients', given.gradients, n, position.length, 1),
  };
  const { values, vectors } = eigensystem(diabatic.matrix.flat());
  const derivatives = position.map((_, k) => square(n, (a, b) => diabatic.gradients[a][b][k]));
  const slope = (i: number, j: number): number[] =>
    derivatives.map((derivative) => matrixElement(vectors[i], derivative, vectors[j]));
  const coupling = (i: number, j: number): number[] =>
    slope(i, j).map((element) => (i === j ? 0 : element / (values[j] - values[i])));
  return {
    energies: vector('diabatic.matrix', values, n),
    gradients: times(n, (i) => (gradients.includes(i) ? slope(i, i) : null)),
    ...(wanted.includes('diabatic') && { diabatic }),
    ...(wanted.includes('couplings') && { couplings: square(n, coupling) }),
  };
}

function fromAdiabatic(reply: Record<string, unknown>, query: Query, n: number): Evaluation {
  const { position, wanted } = query;
  if (wanted.includes('diabatic')) throw new Error('its answer has no diabatic');
  const energies = vector('energies', reply.energies, n);
  const gradients = asList(reply.gradients) ?? [];
  if (query.gradients.length > 0 && gradients.length !== n)
    throw new Error(
      `gradients in its answer needs an entry for each of ${n} states, null where none is wanted`,
    );
  return {
    energies,
    // One that was not asked for may be a placeholder of zeros.
    gradients: times(n, (i) =>
      query.gradients.includes(i) ? vector(`gradients[${i}]`, gradients[i], position.length) : null,
    ),
    ...(wanted.includes('couplings') && {
      couplings: matrix('couplings', reply.couplings, n, position.length, -1),
    }),
    ...(wanted.includes('overlaps') && { overlaps: scalars(matrix('overlaps', reply.overlaps, n, 1)) }),
  };
}

/** Raises an error that says what is wrong with it. The result has what was asked for, and no more. */
export function checkReply(reply: unknown, query: Query, states: number): Evaluation {
  if (typeof reply !== 'object' || reply === null) throw new Error('its answer is not an object');
  const given = reply as Record<string, unknown>;
  if (given.failure !== undefined && given.failure !== null)
    throw new Error(typeof given.failure === 'string' ? given.failure : JSON.stringify(given.failure));
  return {
    ...(given.diabatic ? fromDiabatic(given.diabatic, query, states) : fromAdiabatic(given, query, states)),
    ...(query.wanted.includes('oscillatorStrengths') && {
      oscillatorStrengths: vector('oscillatorStrengths', given.oscillatorStrengths, states),
    }),
  };
}
