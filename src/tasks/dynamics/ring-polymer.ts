// A ring polymer in its normal modes, scaled so that mode 0 is the centroid: x_b = Σ_k √n C_bk q_k. Every mode then has
// the particle's own mass and temperature, and the potential is the mean over the beads. The centroids come first,
// under the model's own names, so stopping rules and formulas act on them.
import { InputError } from '../../errors.js';
import type { Distribution } from '../../initial/nuclei.js';
import { checkLimit } from '../../limits.js';
import type { Model } from '../../models/model.js';
import { range } from '../../numerics/numbers.js';

export interface RingPolymer extends Model {
  particle: Model;
  beads: number;
}

export function isRingPolymer(model: Model): model is RingPolymer {
  return 'particle' in model;
}

/** √n C_bk */
function shape(beads: number, bead: number, mode: number): number {
  const angle = (2 * Math.PI * bead * mode) / beads;
  const value =
    mode === 0 || 2 * mode === beads
      ? Math.cos(angle)
      : Math.SQRT2 * (2 * mode < beads ? Math.cos(angle) : Math.sin(angle));
  return Math.abs(value) < 1e-12 ? 0 : value;
}

/** Of the free ring, for each of its coordinates. */
export function springFrequencies({ particle, beads }: RingPolymer, kT: number): number[] {
  return range(beads).flatMap((mode) =>
    particle.mass.map(() => 2 * beads * kT * Math.sin((Math.PI * mode) / beads)),
  );
}

/** `particle` has no bath. */
export function ringPolymer(particle: Model, beads: number): RingPolymer {
  const { graph, potential, coordinates, mass, parameters, warnings } = particle;
  if (potential.length > 1)
    throw new InputError(
      `method: a ring polymer moves on one surface, and the model has ${potential.length} states. Use the model adiabatic-state.`,
    );
  checkLimit('coordinates', beads * mass.length);
  const modes = range(beads);
  const positionOf = (bead: number): number[] =>
    mass.map((_, k) =>
      graph.sum(
        modes.map((mode) =>
          graph.apply(
            'mul',
            graph.number(shape(beads, bead, mode)),
            graph.input('coordinate', mode * mass.length + k),
          ),
        ),
      ),
    );
  const energies = modes.flatMap((bead) => graph.substitute(potential[0], positionOf(bead)));
  return {
    graph,
    parameters,
    warnings,
    potential: [[graph.apply('div', graph.sum(energies), graph.number(beads))]],
    coordinates: modes.flatMap((mode) =>
      coordinates.map((name) => (mode === 0 ? name : `${name}_mode${mode}`)),
    ),
    mass: modes.flatMap(() => mass),
    particle,
    beads,
  };
}

function inModes(positions: number[], { particle, beads }: RingPolymer): number[] {
  const size = particle.mass.length;
  if (positions.length !== beads * size)
    throw new InputError(
      `initial: the configurations have ${positions.length / size} beads, and the method has ${beads}`,
    );
  return positions.map((_, at) => {
    let sum = 0;
    for (let bead = 0; bead < beads; bead++)
      sum += shape(beads, bead, Math.floor(at / size)) * positions[bead * size + (at % size)];
    return sum / beads;
  });
}

/** The start of a ring, from one of its particle. Without a list of beads, the inner modes are those of a free ring. */
export function ringDistribution(centroid: Distribution, ring: RingPolymer, kT: number): Distribution {
  const size = ring.particle.mass.length;
  const padded = (values: readonly number[] | undefined, inner: (k: number) => number): number[] =>
    ring.mass.map((_, k) => (k < size ? (values?.[k] ?? 0) : inner(k)));
  const frequency = springFrequencies(ring, kT);
  const positions = centroid.listed?.positions.map((beads) => inModes(beads, ring));
  const isCollapsed = (k: number): boolean =>
    positions?.every((modes) => Math.abs(modes[size + k]) <= 1e-6 * Math.abs(modes[k])) ?? false;
  const classical = ring.particle.coordinates.find((_, k) => isCollapsed(k));
  if (classical && centroid.pending === undefined)
    throw new InputError(
      `initial: the beads of ${classical} are all at one point, but in dynamics every atom is a ring`,
    );
  return {
    ...centroid,
    position: padded(centroid.position, () => 0),
    momentum: padded(centroid.momentum, () => 0),
    spread: {
      position: padded(centroid.spread?.position, (k) =>
        positions ? 0 : Math.sqrt(kT / ring.mass[k]) / frequency[k],
      ),
      momentum: padded(centroid.spread?.momentum, (k) => Math.sqrt(kT * ring.mass[k])),
    },
    listed: positions && { positions },
  };
}
