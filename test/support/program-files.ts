// A molecule with a known force field, written as each program would write it.
import { massesOf, parseAtom } from '#src/formats/elements.js';
import { byAtom, perAxis } from '#src/models/molecule.js';
import { normalModes, rigidMotions } from '#src/models/normal-modes.js';
import { ANGSTROM, DALTON, WAVENUMBERS_PER_HARTREE } from '#src/numerics/constants.js';
import { normalised, square, sum } from '#src/numerics/numbers.js';

/** A spring between every two atoms. In bohr and daltons. */
export function springs(symbols, geometry, masses = massesOf(symbols.map(parseAtom), 'mainIsotope')) {
  const atoms = byAtom(geometry);
  const spring = (a, b, i, j) => {
    const d = atoms[a].map((x, k) => x - atoms[b][k]);
    return a === b ? 0 : (2 * d[i % 3] * d[j % 3]) / Math.hypot(...d) ** 4;
  };
  const hessian = square(geometry.length, (i, j) => {
    const [a, b] = [i, j].map((k) => Math.floor(k / 3));
    return a === b ? sum(atoms.map((_, c) => spring(a, c, i, j))) : -spring(a, b, i, j);
  });
  const mass = perAxis(masses).map((m) => m * DALTON);
  const { curvatures, modes } = normalModes(hessian, mass, rigidMotions(geometry, mass));
  return {
    symbols,
    numbers: symbols.map((symbol) => parseAtom(symbol).atomicNumber),
    geometry,
    masses,
    hessian,
    modes,
    wavenumbers: curvatures.map((curvature) => Math.sqrt(curvature) * WAVENUMBERS_PER_HARTREE),
    displacements: modes.map((mode) => normalised(mode.map((x, k) => x / Math.sqrt(mass[k])))),
  };
}

export const WATER = [0.02, 0.03, 0.22, 0.19, 1.43, -0.89, -0.06, -1.43, -0.91];

export function water(masses?) {
  return springs(['O', 'H', 'H'], WATER, masses);
}

const fixed = (values, width, digits) => values.map((x) => x.toFixed(digits).padStart(width)).join('');
const inAngstrom = (geometry) => byAtom(geometry.map((x) => x / ANGSTROM));
const triangle = (matrix) => matrix.flatMap((row, i) => row.slice(0, i + 1));
const scientific = (x, digits) =>
  x
    .toExponential(digits)
    .replace(/e([+-])(\d)$/, 'e$10$2')
    .toUpperCase();
const textOf = (lines) => `${lines.flat(Infinity).join('\n')}\n`;
const RULE = ` ${'-'.repeat(69)}`;

function groups(values, size) {
  return values.flatMap((_, at) => (at % size === 0 ? [values.slice(at, at + size)] : []));
}

export function xyz({ symbols, geometry }, comment = '', more = () => '') {
  const rows = inAngstrom(geometry).map((r, i) => `${symbols[i]} ${fixed(r, 16, 10)} ${more(i)}`.trim());
  return textOf([symbols.length, comment, rows]);
}

export function orientation(kind, { numbers, geometry }) {
  const rows = inAngstrom(geometry).map(
    (r, i) => `${fixed([i + 1, numbers[i], 0], 10, 0)}${fixed(r, 12, 6)}`,
  );
  return [
    `   ${kind} orientation:`,
    RULE,
    ' Center Atomic Atomic Coordinates (Angstroms)',
    ' Number Number Type X Y Z',
    RULE,
    rows,
    RULE,
  ];
}

function gaussianModes({ numbers, wavenumbers }, vectors, isPrecise) {
  const rowsOf = (group) =>
    numbers.map((number, i) =>
      isPrecise
        ? [0, 1, 2].map(
            (k) =>
              fixed([k + 1, i + 1, number], 6, 0) +
              fixed(
                group.map((n) => vectors[n][3 * i + k]),
                10,
                5,
              ),
          )
        : fixed([i + 1, number], 4, 0) +
          fixed(
            group.flatMap((n) => byAtom(vectors[n])[i]),
            7,
            2,
          ),
    );
  return [
    ' Harmonic frequencies (cm**-1), IR intensities (KM/Mole)',
    ' and normal coordinates:',
    groups([...wavenumbers.keys()], isPrecise ? 5 : 3).map((group) => [
      fixed(
        group.map((n) => n + 1),
        20,
        0,
      ),
      '                   A'.repeat(group.length),
      ` Frequencies ${isPrecise ? '---' : '--'}${fixed(
        group.map((n) => wavenumbers[n]),
        11,
        4,
      )}`,
      ` Red. masses --${fixed(
        group.map(() => 1),
        11,
        4,
      )}`,
      isPrecise ? ' Coord Atom Element:' : ` Atom AN${'      X      Y      Z'.repeat(group.length)}`,
      rowsOf(group),
    ]),
  ];
}

/** The input orientation has its axes in another order than the standard one. */
export function gaussianLog(
  molecule,
  { isPrecise = false, hasArchive = true, charge = 0, multiplicity = 1 } = {},
) {
  const { symbols, numbers, masses, geometry, displacements } = molecule;
  const input = springs(
    symbols,
    byAtom(geometry).flatMap(([x, y, z]) => [y + 1, z, x]),
    masses,
  );
  const atoms = inAngstrom(input.geometry).map(
    (r, i) => `\\${symbols[i]},${r.map((x) => x.toFixed(10)).join()}`,
  );
  const constants = triangle(input.hessian).map((x) => x.toFixed(8));
  const archive = `1\\1\\GINC\\Freq\\\\#p freq\\\\title\\\\0,1${atoms.join('')}\\\\NImag=0\\\\${constants.join()}\\\\0.\\\\\\@`;
  return textOf([
    ' Entering Gaussian System, Link 0=g16',
    ` Charge = ${charge} Multiplicity = ${multiplicity}`,
    orientation('Input', input),
    orientation('Standard', molecule),
    ' SCF Done:  E(RHF) = -76.0',
    isPrecise ? gaussianModes(molecule, displacements, true) : [],
    gaussianModes(molecule, displacements, false),
    ['', RULE, ' - Thermochemistry -', RULE],
    masses.map((mass, i) => ` Atom ${i + 1} has atomic number ${numbers[i]} and mass ${mass.toFixed(5)}`),
    hasArchive ? archive.match(/.{1,70}/g).map((line) => ` ${line}`) : [],
    ' Normal termination of Gaussian 16',
  ]);
}

export function g98(molecule) {
  const title = [' Entering Gaussian System', ' frequency output generated by the xtb code'];
  return textOf([title, orientation('Standard', molecule), gaussianModes(molecule, molecule.modes, false)]);
}

export function fchk({ numbers, geometry, masses, hessian }) {
  const reals = (name, values) => [
    `${name.padEnd(43)}R   N=${String(values.length).padStart(12)}`,
    groups(values, 5).map((row) => row.map((x) => scientific(x, 8).padStart(16)).join('')),
  ];
  const whole = (name, value) => `${name.padEnd(43)}I${String(value).padStart(17)}`;
  return textOf([
    ['title', 'Freq      RHF      STO-3G', whole('Number of atoms', numbers.length)],
    [whole('Charge', 0), whole('Multiplicity', 1)],
    [`${'Atomic numbers'.padEnd(43)}I   N= ${numbers.length}`, fixed(numbers, 12, 0)],
    reals('Current cartesian coordinates', geometry),
    reals('Real atomic weights', masses),
    reals('Cartesian Force Constants', triangle(hessian)),
  ]);
}

/** With the rigid motions as zeros before them. */
function allModes({ geometry, wavenumbers, displacements }) {
  const rigid = geometry.slice(wavenumbers.length).map(() => 0);
  return [
    [...rigid, ...wavenumbers],
    [...rigid.map(() => geometry.map(() => 0)), ...displacements],
  ];
}

export function orcaHessian(molecule) {
  const { symbols, geometry, masses, hessian } = molecule;
  const [size, [wavenumbers, modes]] = [geometry.length, allModes(molecule)];
  const matrix = (columns) =>
    groups([...geometry.keys()], 5).map((group) => [
      fixed(group, 19, 0),
      geometry.map((_, i) => `${i} ${group.map((n) => scientific(columns[n][i], 10).padStart(19)).join('')}`),
    ]);
  return textOf([
    ['', '$orca_hessian_file', '', '$hessian', size, matrix(hessian), ''],
    [
      '$vibrational_frequencies',
      size,
      wavenumbers.map((wavenumber, n) => `${n} ${wavenumber.toFixed(6)}`),
      '',
    ],
    ['$normal_modes', `${size} ${size}`, matrix(modes), '', '# label mass x y z', '$atoms', symbols.length],
    byAtom(geometry).map((r, i) => ` ${symbols[i]} ${masses[i].toFixed(5)}${fixed(r, 19, 12)}`),
    ['', '$end'],
  ]);
}

export function nwchemOutput(molecule) {
  const { symbols, numbers, geometry, masses } = molecule;
  const [wavenumbers, modes] = allModes(molecule);
  const fortran = (x) => scientific(x, 7).replace('E', 'D').padStart(15);
  return textOf([
    ' Northwest Computational Chemistry Package (NWChem) 7.0.2',
    [
      ' Output coordinates in angstroms (scale by  1.889725989 to convert to a.u.)',
      '  No. Tag Charge X Y Z',
      RULE,
    ],
    inAngstrom(geometry).map(
      (r, i) => ` ${i + 1} ${symbols[i]}${i} ${numbers[i].toFixed(4)}${fixed(r, 15, 8)}`,
    ),
    ['', '  Atomic Mass', '  open shells     =     0', '  charge          =   0.00'],
    [' ---------- Atom information ----------', '  atom # X Y Z mass', RULE],
    byAtom(geometry).map((r, i) => ` ${symbols[i]} ${i + 1}${[...r, masses[i]].map(fortran).join('')}`),
    [
      RULE,
      ' NORMAL MODE EIGENVECTORS IN CARTESIAN COORDINATES',
      '  (Projected Frequencies expressed in cm-1)',
    ],
    groups([...geometry.keys()], 6).map((group) => [
      fixed(
        group.map((n) => n + 1),
        12,
        0,
      ),
      ` P.Frequency${fixed(
        group.map((n) => wavenumbers[n]),
        12,
        2,
      )}`,
      geometry.map(
        (_, k) =>
          `  ${k + 1}${fixed(
            group.map((n) => modes[n][k]),
            12,
            5,
          )}`,
      ),
    ]),
    ' Total times  cpu:        0.3s',
  ]);
}

export function nwchemHessian({ hessian }) {
  return textOf(triangle(hessian).map((x) => `    ${scientific(x, 10).replace('E', 'D')}`));
}

export function xtbHessian({ hessian }) {
  return textOf(['$hessian', hessian.map((row) => groups(row, 5).map((values) => fixed(values, 15, 10)))]);
}

export function geom({ symbols, numbers, geometry, masses }) {
  return textOf(
    byAtom(geometry).map(
      (r, i) => ` ${symbols[i]} ${numbers[i].toFixed(1)}${fixed([...r, masses[i]], 14, 8)}`,
    ),
  );
}

export function veloc(velocities) {
  return textOf(byAtom(velocities).map((v) => fixed(v, 15, 9)));
}

export function finalOutput(molecule, conditions) {
  const block = `Geometry in COLUMBUS and NX input format:\n${geom(molecule)}`;
  return textOf([
    ` Equilibrium geometry:\n ${block} Vertical excitation (eV):      7.5000`,
    conditions.map(({ velocities, answer }, n) => [
      `\n Initial condition =     ${n + 1}\n ${block} Velocity in NX input format:\n${veloc(velocities).trimEnd()}`,
      ` Vertical excitation (eV):      7.8420  Is Ev in the required range? ${answer}`,
      [' Oscillator strength:           0.0259', ' State:                          2'],
    ]),
  ]);
}
