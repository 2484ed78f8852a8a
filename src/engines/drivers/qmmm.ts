// Subtractive QM/MM with mechanical embedding: E_i = E_mm(all) − E_mm(region) + E_qm,i(region).
import { InputError } from '../../errors.js';
import { sum } from '../../numerics/numbers.js';
import { requireAtoms, type Atoms, type Calculator, type Driver, type EngineSystem } from '../driver.js';
import type { Evaluation, Query } from '../provider.js';

/** A bond that leaves the region is capped by a hydrogen atom, `scale` of the way along it. */
export interface Link {
  inside: number;
  outside: number;
  scale: number;
}

export interface QmmmOptions<Engine> {
  name: 'qmmm';
  qm: Engine;
  mm: Engine;
  /** The force field for the region alone, if `mm` cannot tell that from its atoms. */
  mmRegion?: Engine;
  /** Counted from 0. */
  atoms: number[];
  links: Link[];
  charge?: number;
  multiplicity?: number;
}

/** Each atom of the region as a weighted sum of the molecule's. */
type RegionWeights = [atom: number, weight: number][][];

function regionOf(
  { atoms: chosen, links, ...own }: QmmmOptions<unknown>,
  whole: Atoms,
): Omit<Atoms, 'geometry'> {
  const stray = [...chosen, ...links.map(({ outside }) => outside)].find(
    (atom) => atom >= whole.symbols.length,
  );
  if (stray !== undefined)
    throw new InputError(`the molecule has no atom ${stray}: its ${whole.symbols.length} atoms count from 0`);
  if (new Set(chosen).size < chosen.length) throw new InputError('atoms lists an atom twice');
  if (links.some(({ inside, outside }) => !chosen.includes(inside) || chosen.includes(outside)))
    throw new InputError('each of links needs an atom inside the region and one outside');
  const { charge = whole.charge, multiplicity = whole.multiplicity } = own;
  const atomicNumbers = [...chosen.map((atom) => whole.atomicNumbers[atom]), ...links.map(() => 1)];
  const electrons = sum(atomicNumbers) - charge;
  if ((electrons + multiplicity) % 2 === 0) {
    throw new InputError(
      `the region has ${electrons} electrons, which cannot have multiplicity ${multiplicity}. Give its charge or ` +
        'multiplicity, or links for the bonds that it cuts',
    );
  }
  const symbols = [...chosen.map((atom) => whole.symbols[atom]), ...links.map(() => 'H')];
  return { symbols, atomicNumbers, charge, multiplicity };
}

function regionPosition(weights: RegionWeights, position: number[]): number[] {
  return weights.flatMap((terms) =>
    [0, 1, 2].map((axis) =>
      terms.reduce((sum, [atom, weight]) => sum + weight * position[3 * atom + axis], 0),
    ),
  );
}

/** `base` plus a derivative by the region's coordinates, by the chain rule. */
function addRegionDerivative(weights: RegionWeights, derivative: number[], base: number[]): number[] {
  const result = [...base];
  weights.forEach((terms, i) => {
    for (const [atom, weight] of terms)
      for (const axis of [0, 1, 2]) result[3 * atom + axis] += weight * derivative[3 * i + axis];
  });
  return result;
}

async function combine(
  [qm, mm, mmRegion]: Calculator[],
  weights: RegionWeights,
  query: Query,
): Promise<Evaluation> {
  const { trajectory, previous } = query;
  const position = regionPosition(weights, query.position);
  const classical = { gradients: query.gradients.length > 0 ? [0] : [], wanted: [], trajectory };
  const whole = await mm.evaluate({ ...classical, position: query.position });
  const part = await mmRegion.evaluate({ ...classical, position });
  const { energies, gradients, couplings, ...rest } = await qm.evaluate({
    ...query,
    position,
    previous: previous && regionPosition(weights, previous),
  });
  const withSurroundings = (gradient: number[]): number[] =>
    addRegionDerivative(
      weights,
      gradient.map((slope, k) => slope - part.gradients[0]![k]),
      whole.gradients[0]!,
    );
  const zero = query.position.map(() => 0);
  return {
    ...rest,
    energies: energies.map((energy) => energy + (whole.energies[0] - part.energies[0])),
    gradients: gradients.map((gradient) => gradient && withSurroundings(gradient)),
    ...(couplings && {
      couplings: couplings.map((row) => row.map((d) => addRegionDerivative(weights, d, zero))),
    }),
  };
}

export function qmmmDriver<Engine>(
  options: QmmmOptions<Engine>,
  system: EngineSystem,
  driverOf: (engine: Engine, system: EngineSystem) => Driver,
): Driver {
  const whole = requireAtoms('qmmm', system);
  const electrons = regionOf(options, whole);
  const weights: RegionWeights = [
    ...options.atoms.map((atom): RegionWeights[0] => [[atom, 1]]),
    ...options.links.map(({ inside, outside, scale }): RegionWeights[0] => [
      [inside, 1 - scale],
      [outside, scale],
    ]),
  ];
  const region = { ...electrons, geometry: regionPosition(weights, whole.geometry) };
  const drivers = [
    driverOf(options.qm, { ...system, atoms: region, cell: undefined }),
    driverOf(options.mm, { states: 1, atoms: whole, isClassicalPart: true }),
    driverOf(options.mmRegion ?? options.mm, { states: 1, atoms: region, isClassicalPart: true }),
  ];
  return {
    label: `${drivers[0].label} in ${drivers[1].label}`,
    gives: drivers[0].gives.filter((extra) => extra !== 'diabatic'),
    excitations: drivers[0].excitations,
    warnings: [...new Set(drivers.flatMap(({ warnings = [] }) => warnings))],
    cores: Math.max(...drivers.map(({ cores }) => cores)),
    async open(runner) {
      const parts = await Promise.all(drivers.map(async (driver) => driver.open(runner)));
      return {
        evaluate: (query) => combine(parts, weights, query),
        async close() {
          await Promise.all(parts.map(async (part) => part.close?.()));
        },
      };
    },
  };
}
