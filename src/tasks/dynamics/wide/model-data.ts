// A model's matrix form, as the data of a wide kernel. Every block begins at a multiple of four.
import { count, packed, real } from '../../../ensemble/fields.js';
import type { ElementMatrix, MatrixForm, PolynomialElements } from '../../../models/matrix/form.js';
import type { Part } from '../kernel/part.js';
import type { WideSystem } from '../system.js';

/** A product of a matrix and a vector goes in blocks of 16 numbers. */
export function padded(length: number): number {
  return 16 * Math.ceil(length / 16);
}

export function dataPart(at: string, values: ArrayLike<number>): Part {
  return { data: { at, values } };
}

/** With zeros up to a padded count of rows and of columns. */
export function paddedMatrix(
  rows: number,
  columns: number,
  row: (n: number) => ArrayLike<number>,
): Float64Array {
  const result = new Float64Array(padded(rows) * padded(columns));
  for (let n = 0; n < rows; n++) result.set(row(n), n * padded(columns));
  return result;
}

function rowsOf(matrix: Float64Array, columns: number): Float64Array {
  const row = (n: number): Float64Array => matrix.subarray(n * columns, (n + 1) * columns);
  return paddedMatrix(matrix.length / columns, columns, row);
}

/** The four arrays in turn: the constant's real and imaginary parts, then the elements of each. */
function plainMatrix({ constant, real, imaginary }: ElementMatrix): Float64Array {
  const result = new Float64Array(4 * real.length);
  [constant.real, constant.imaginary, real, imaginary].forEach((part, n) =>
    result.set(part, n * real.length),
  );
  return result;
}

/**
 * For each cell of the matrix as shaders/dynamics/wide/linear/matrix.wgsl lays it out: four constants, then four
 * elements. Those count from 1, and are negative where they are to be subtracted.
 */
function matrixCells(matrix: ElementMatrix, { states, isComplex }: MatrixForm): number[] {
  const cells: number[] = [];
  const entry = (i: number, j: number, part: 'real' | 'imaginary'): [number, number] => {
    if (i >= states || j >= states) return [0, 0];
    const [at, sign] = i >= j ? [i * states + j, 1] : [j * states + i, part === 'real' ? 1 : -1];
    return [sign * matrix.constant[part][at], sign * (matrix[part][at] + 1)];
  };
  for (let top = 0; top < states; top += 4)
    for (let left = 0; left <= top; left += 4)
      for (let i = top; i < top + 4; i++)
        for (const part of isComplex ? (['real', 'imaginary'] as const) : (['real'] as const)) {
          const four = [0, 1, 2, 3].map((k) => entry(i, left + k, part));
          cells.push(...four.map(([constant]) => constant), ...four.map(([, element]) => element));
        }
  return cells;
}

/** The bits of a place's kind, as in shaders/dynamics/wide/places.wgsl. */
const Kind = { imaginary: 1, dipole: 2, lastOfCell: 4 };

/** Where the elements stand in the lower triangles: element, row, column and kind, by rising element. */
function placesOf({ states, hamiltonian, dipole }: MatrixForm): number[][] {
  const places: number[][] = [];
  for (const [matrix, kind] of [
    [hamiltonian, 0],
    [dipole, Kind.dipole],
  ] as const)
    for (let i = 0; matrix && i < states; i++)
      for (let j = 0; j <= i; j++) {
        const [real, imaginary] = [matrix.real[i * states + j], matrix.imaginary[i * states + j]];
        if (real >= 0) places.push([real, i, j, kind]);
        if (imaginary >= 0) places.push([imaginary, i, j, kind + Kind.imaginary]);
      }
  places.sort((a, b) => a[0] - b[0]);
  return places.map(([element, i, j, kind], n) => {
    const isLast = element >> 2 !== (places[n + 1]?.[0] ?? -1) >> 2;
    return [element, i, j, kind + (isLast ? Kind.lastOfCell : 0)];
  });
}

export function hasDenseCurvature({ form: { elements }, ownCoordinates }: WideSystem): boolean {
  return elements.kind === 'polynomial' && elements.curvature.length > ownCoordinates;
}

function polynomialParts(elements: PolynomialElements, system: WideSystem): Part[] {
  const { centre, linear, quadratic, curvature } = elements;
  const isDense = hasDenseCurvature(system);
  const terms = quadratic.flatMap(({ element, first, second, value }) => [element, first, second, value]);
  return [
    {
      constants: { DENSE_CURVATURE: isDense, QUADRATIC_TERMS: quadratic.length },
      operations: 4 * linear.length + 2 * curvature.length + 10 * quadratic.length,
    },
    dataPart('CENTRE_DATA', centre),
    dataPart('LINEAR_DATA', rowsOf(linear, centre.length)),
    dataPart('QUADRATIC_DATA', terms),
    dataPart('CURVATURE_DATA', isDense ? rowsOf(curvature, centre.length) : curvature),
  ];
}

/** `remembers` says whether a step needs the elements of the steps before it. */
export function modelParts(system: WideSystem, remembers: boolean): Part[] {
  const { form, model, ownCoordinates } = system;
  const { states, elements, isComplex } = form;
  const places = placesOf(form);
  const matrices = { HAMILTONIAN: form.hamiltonian, SPIN_FREE: form.spinFree, DIPOLE: form.dipole };
  const history = remembers ? ['lastElements', 'lastChange'] : [];
  return [
    {
      constants: {
        STATES: states,
        SURFACE_STATES: form.hasKramersPairs ? 2 : 1,
        COMPLEX: isComplex,
        HAS_SPIN_FREE: form.spinFree !== undefined,
        COORDINATES: ownCoordinates,
        PADDED_COORDINATES: padded(ownCoordinates),
        ELEMENTS: elements.count,
        PLACES: places.length,
        REMEMBERS: remembers,
      },
      columns: [count('undefined'), ...history.map((name) => packed(real(name, elements.count)))],
      operations: (isComplex ? 8 : 3) * states ** 3 + 200 * states ** 2 + 30 * ownCoordinates,
      warnings: model.warnings,
    },
    dataPart(
      'INVERSE_MASS_DATA',
      model.mass.map((mass) => 1 / mass),
    ),
    dataPart('PLACES_DATA', places.flat()),
    ...Object.entries(matrices).flatMap(([name, matrix]) =>
      matrix
        ? [
            dataPart(`${name}_DATA`, plainMatrix(matrix)),
            dataPart(`${name}_CELLS`, matrixCells(matrix, form)),
          ]
        : [],
    ),
    ...(elements.kind === 'polynomial'
      ? polynomialParts(elements, system)
      : [
          {
            constants: { FORMULAS: true },
            generated: { model: elements.wgsl },
            reals: { modelConstant: elements.constants },
            operations: elements.operations,
          },
        ]),
  ];
}
