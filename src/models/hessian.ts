import type { Graph, NodeId } from '../expression/graph.js';
import { matrixOf } from '../numerics/matrix.js';
import { numberedCoordinates } from './built-in.js';
import { constantPolynomial, realEntries, ZERO, type Coefficients } from './matrix/polynomial.js';
import type { Model, Oscillator } from './model.js';
import { atomCoordinateNames } from './molecule.js';
import { normalModes, rigidMotions } from './normal-modes.js';
import { formulasOnDemand } from './stand-in.js';

/** V = energy + ½ (x − centre)ᵀ hessian (x − centre). */
export interface HarmonicMolecule {
  centre: number[];
  energy: number;
  /** Symmetric, and not mass-weighted. */
  hessian: number[][];
  /** One for each coordinate. */
  mass: number[];
  /** Whether the coordinates are x, y and z of each atom in turn, so that the whole may move and turn freely. */
  isMolecule: boolean;
}

/** A curvature below this share of the largest is rounding. */
const FLAT = 1e-9;

/** There is no well if one of the vibrations is unstable. */
function oscillatorFromHessian({
  centre,
  hessian,
  mass,
  isMolecule,
}: HarmonicMolecule): Oscillator | undefined {
  const { curvatures, modes } = normalModes(hessian, mass, isMolecule ? rigidMotions(centre, mass) : []);
  const flat = FLAT * Math.abs(curvatures.at(-1) ?? 0);
  if (curvatures[0] < -flat) return undefined;
  const isBound = (_: unknown, n: number): boolean => curvatures[n] > flat;
  return { centre, frequency: curvatures.filter(isBound).map(Math.sqrt), modes: modes.filter(isBound) };
}

function potentialOf(graph: Graph, { centre, energy, hessian }: HarmonicMolecule): NodeId {
  const moved = centre.map((x, k) => graph.apply('sub', graph.input('coordinate', k), graph.number(x)));
  const terms = hessian.map((row, i) => {
    const halfRow = row
      .slice(0, i + 1)
      .map((value, j) => graph.apply('mul', graph.number(i === j ? value / 2 : value), moved[j]));
    return graph.apply('mul', moved[i], graph.sum(halfRow));
  });
  return graph.apply('add', graph.number(energy), graph.sum(terms));
}

function coefficientsOf({ centre, energy, hessian }: HarmonicMolecule): Coefficients {
  const isDiagonal = hessian.every((row, i) => row.every((value, j) => i === j || value === 0));
  return {
    centre,
    curvature: isDiagonal
      ? Float64Array.from(hessian, (row, i) => row[i])
      : matrixOf(centre.length, (i, j) => hessian[i][j]),
    hamiltonian: realEntries([constantPolynomial(energy)], ZERO),
  };
}

export function harmonicMolecule(molecule: HarmonicMolecule): Model {
  const { mass, isMolecule } = molecule;
  const coefficients = coefficientsOf(molecule);
  const oscillator = oscillatorFromHessian(molecule);
  return {
    ...formulasOnDemand(coefficients, (graph) => [[potentialOf(graph, molecule)]]),
    coefficients,
    parameters: [],
    coordinates: isMolecule ? atomCoordinateNames(mass.length / 3) : numberedCoordinates(mass.length),
    mass,
    oscillator,
    warnings: oscillator
      ? []
      : ['the Hessian has an imaginary frequency, so its energy falls without bound.'],
  };
}
