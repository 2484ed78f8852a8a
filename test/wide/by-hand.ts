// Trajectories worked by hand, with dense matrices and projectors in the file's basis. They share no physics with either
// backend. A path holds ψ at whole steps, and numbers its surfaces from 0, so a Kramers pair counts once.
import { sum, times } from '#src/numerics/numbers.js';
import { normals, uniforms } from '#src/numerics/random.js';
import { chosen } from '../rules/support.js';
import {
  added,
  applied,
  basisVector,
  combined,
  couplingSize,
  dot,
  embedded,
  evolved,
  levelsOf,
  populationsOf,
  scaled,
  timesI,
  unit,
  vectorOf,
} from './dense.js';

const PURPOSES = { attempt: 1, step: 2, state: 4, mapping: 6 };
const streamOf = ({ row }) => ({ seed: 1, point: 0, row });
const drawn = (path, purpose, counter) => uniforms(streamOf(path), PURPOSES[purpose], counter);

export const largest = (values) => values.indexOf(Math.max(...values));
export const kineticEnergy = ({ model, p }) => sum(p.map((value, k) => value ** 2 / (2 * model.mass[k])));
export const sharesOf = ({ levels }, v) => levels.map(({ project }) => dot(v, project(v)));

/** α, in α ψψ† + (1 − α) / F. */
export function scaleOf({ method: { name }, model: { states } }) {
  if (name === 'multistate-mash') return (states - 1) / (sum(times(states, (n) => 1 / (n + 1))) - 1);
  return name === 'spin-mapping' ? Math.sqrt(states + 1) : 1;
}

function matrixAt({ model, field }, x, t) {
  const own = embedded(model.hamiltonian(x));
  return field ? combined(1, own, -model.strength(t), embedded(model.dipole(x))) : own;
}

/** Sets the levels, and ∇H by differences of the fourth order. */
function arrive(path) {
  const at = (x) => matrixAt(path, x, path.step * path.dt);
  const moved = (k, by) => at(path.x.with(k, path.x[k] + by));
  path.levels = levelsOf(at(path.x), path.model.width);
  const difference = (k, h) => combined(0.5 / h, moved(k, h), -0.5 / h, moved(k, -h));
  path.slopes = path.x.map((_, k) => combined(4 / 3, difference(k, 1e-3), -1 / 3, difference(k, 2e-3)));
}

/** Re⟨a|∇H|b⟩ */
const slopeOf = ({ slopes }, a, b = a) => slopes.map((slope) => dot(a, applied(slope, b)));

function gradientOf(path) {
  if (path.active !== undefined) return slopeOf(path, path.levels[path.active].vector);
  const alpha = scaleOf(path);
  const means = path.slopes.map((slope) => sum(slope.map((row, i) => row[i])) / slope.length);
  return added(scaled(alpha, slopeOf(path, path.psi)), scaled(1 - alpha, means));
}

export function potentialEnergy(path) {
  const energies = path.levels.map(({ energy }) => energy);
  if (path.active !== undefined) return energies[path.active];
  const alpha = scaleOf(path);
  return alpha * dot(sharesOf(path, path.psi), energies) + ((1 - alpha) * sum(energies)) / energies.length;
}

/** The MCH states, in the file's order, each with its block and its number among the spin-free states. */
export function mchStatesOf({ model: { counts, states, hamiltonian }, x }) {
  const free = hamiltonian(x, 0);
  const found = [];
  counts.filter(Boolean).forEach((count, block, filled) => {
    const components = counts.flatMap((one, n) => (one ? [n + 1] : []))[block];
    for (let component = 0; component < components; component++) {
      const first = found.length;
      const own = free.slice(first, first + count).map((row) => row.slice(first, first + count));
      levelsOf(embedded(own)).forEach(({ vector }, n) => {
        const within = (i) =>
          i >= first && i < first + count ? [vector[i - first], vector[count + i - first]] : [0, 0];
        found.push({
          block,
          spinFree: sum(filled.slice(0, block)) + n,
          vector: vectorOf(times(states, within)),
        });
      });
    }
  });
  return found;
}

/** A start of a mapping method on a diabatic state. */
function mappedStart(path, state) {
  const { states } = path.model;
  const z = times(states, (i) => normals(streamOf(path), PURPOSES.mapping, i).slice(0, 2));
  if (path.method.sampling === 'sphere') {
    const leader = largest(populationsOf(vectorOf(z)));
    return unit(vectorOf(z.with(state, z[leader]).with(leader, z[state])));
  }
  const alpha = scaleOf(path);
  return vectorOf(
    z.map((value, i) => scaled(Math.sqrt((Number(i === state) - (1 - alpha) / states) / alpha), unit(value))),
  );
}

/** From the nuclei of a record's first frame. */
export function startOf(model, { method, field, timestep, initial }, { trajectory, position, momentum }) {
  const path = {
    model,
    method,
    field,
    dt: timestep,
    row: trajectory,
    x: position[0],
    p: momentum[0],
    step: 0,
    events: [],
    survival: 1,
  };
  arrive(path);
  const { diabatic, mch, adiabatic, active } = initial.state;
  const [choice, surface] = drawn(path, 'state', 0);
  const given = diabatic ?? mch ?? adiabatic;
  const state = Array.isArray(given) ? chosen(given, choice) : given;
  if (scaleOf(path) !== 1) path.psi = mappedStart(path, state);
  else if (diabatic !== undefined) path.psi = basisVector(model.states, state);
  else path.psi = (mch === undefined ? path.levels : mchStatesOf(path))[state].vector;
  if (['ehrenfest', 'spin-mapping'].includes(method.name)) return path;
  const shares = sharesOf(path, path.psi);
  path.active =
    active === 'largest' || method.name === 'multistate-mash' ? largest(shares) : chosen(shares, surface);
  if (method.name === 'classical') path.psi = unit(path.levels[path.active].project(path.psi));
  return path;
}

/** (1 + i time D) v, normalised. */
const turned = (v, time, change) => unit(added(v, scaled(time, timesI(applied(change, v)))));

const isCorrected = ({ model, field, method }) => model.counts && !field && method.name !== 'classical';

/** ψ as it is measured. */
export function shownState(path) {
  const { levels, psi, dt, change } = path;
  if (!isCorrected(path) || !change) return psi;
  return evolved(levels, turned(evolved(levels, psi, dt / 2), dt / 24, change), -dt / 2);
}

/** Takes a vector of the old time to where it is split among the new surfaces. */
function carrier(old, path) {
  const { model, field, dt, change } = path;
  if (path.method.name === 'classical') return (v) => v;
  if (!field) {
    const last = old.change ?? combined(0, change, 0, change);
    const correct = (v) => (isCorrected(path) ? turned(v, -dt / 24, combined(1, change, -1, last)) : v);
    return (v) => correct(evolved(old.levels, v, dt / 2));
  }
  const substeps = times(field.substeps, (n) => {
    const share = (n + 0.5) / field.substeps;
    const [before, after] = [old, path].map(({ x }) => matrixAt(path, x, (old.step + share) * dt));
    return levelsOf(combined(1 - share, before, share, after), model.width);
  });
  return (v) => substeps.reduce((moved, levels) => evolved(levels, moved, dt / field.substeps), v);
}

/** A step without a hop. `c` is ψ in its middle, and `r` is the part of that which came from the active surface. */
function stepped(old) {
  const { model, method, dt } = old;
  const path = { ...old, old, step: old.step + 1, events: [...old.events] };
  path.p = added(old.p, scaled(-dt / 2, gradientOf(old)));
  path.x = old.x.map((x, k) => x + (dt * path.p[k]) / model.mass[k]);
  arrive(path);
  // D leaves out the harmonic well that all of a template's states share.
  const [before, after] = [old, path].map(({ x }) => embedded(model.hamiltonian(x)));
  const shared = model.counts ? sum(path.x.map((x, k) => (x ** 2 - old.x[k] ** 2) / (2 * model.mass[k]))) : 0;
  path.change = combined(1, after, -1, before).map((row, i) => row.with(i, row[i] - shared));
  const carry = carrier(old, path);
  path.c = carry(old.psi);
  path.psi = path.field ? path.c : evolved(path.levels, path.c, dt / 2);
  if (method.name === 'classical') path.psi = unit(path.levels[path.active].project(old.psi));
  else if (old.active !== undefined) {
    const part = old.levels[old.active].project(old.psi);
    path.population = dot(part, part);
    path.r = scaled(Math.sqrt(path.population), carry(unit(part)));
    if (method.probability !== 'sharc') path.active = largest(sharesOf(path, path.r));
    path.crossings = (old.crossings ?? 0) + Number(path.active !== old.active);
  }
  path.p = added(path.p, scaled(-dt / 2, gradientOf(path)));
  return path;
}

function hopChances(path) {
  const { levels, c, r, active: a, population } = path;
  const flows = levels.map(({ project }) => dot(c, project(r)));
  if (path.method.probability === 'sharc') {
    const loss = Math.max(0, 1 - sharesOf(path, c)[a] / population);
    return flows.map((flow, b) => (b === a ? 0 : Math.max(0, (loss * flow) / (population - flows[a]))));
  }
  const arrived = sharesOf(path, r);
  const returned = sharesOf(path, added(c, scaled(-1, r)))[a] / sum(arrived.with(a, 0));
  return flows.map((flow, b) =>
    b === a ? 0 : Math.max(0, 2 * flow - arrived[b] * (1 + returned)) / population,
  );
}

const DIRECTIONS = {
  velocity: ({ p }) => p,
  'gradient-difference': (path, to) =>
    added(slopeOf(path, path.levels[to].vector), scaled(-1, slopeOf(path, path.levels[path.active].vector))),
  coupling(path, to) {
    const [a, b] = [path.active, to].map((n) => unit(path.levels[n].project(path.r)));
    const middle = unit(added(unit(path.r), a));
    return slopeOf(path, middle, added(b, ...[middle, timesI(middle)].map((u) => scaled(-dot(u, b), u))));
  },
};

/** In mass-weighted momenta, only the component along the direction changes. Without one, the field pays. */
function hop(path, to, direction, { frustrated, total }) {
  const { active: from, levels, model } = path;
  const event = {
    step: path.step,
    from,
    to,
    gap: levels[to].energy - levels[from].energy,
    accepted: true,
    isDriven: !direction,
  };
  if (direction) {
    const weighted = (vector) => vector.map((value, k) => value / Math.sqrt(model.mass[k]));
    const length = Math.hypot(...weighted(direction));
    const along = dot(weighted(path.p), weighted(direction)) / length;
    const left =
      along ** 2 - 2 * (total === undefined ? event.gap : kineticEnergy(path) + levels[to].energy - total);
    event.accepted = left >= 0;
    const wanted = event.accepted
      ? Math.sign(along) * Math.sqrt(left)
      : frustrated === 'reverse'
        ? -along
        : along;
    path.p = added(path.p, scaled((wanted - along) / length, direction));
  }
  path.events.push(event);
  if (event.accepted) path.active = to;
  return event.accepted;
}

function fieldShare(path, to) {
  const { model, field, step, dt } = path;
  const [a, b] = [path.active, to].map((n) => unit(path.levels[n].project(path.r)));
  const strength = (n) => model.strength((step - 1 + n / field.substeps) * dt);
  const variation = sum(times(field.substeps, (n) => Math.abs(strength(n + 1) - strength(n))));
  const driven = variation * couplingSize(b, embedded(model.dipole(path.x)), a);
  return driven / (driven + couplingSize(b, path.change, a));
}

/** Scales ψ on each other surface, and restores the norm on the active one. */
function shrink(path, factor) {
  const { levels, active, psi } = path;
  const others = added(
    ...levels.map(({ project, energy }, b) => scaled(b === active ? 0 : factor(energy), project(psi))),
  );
  path.psi = added(others, scaled(Math.sqrt(1 - dot(others, others)), unit(levels[active].project(psi))));
}

function attemptIfDue(path) {
  const { hopping, probability, thresholds = [], forceBelow, rescale, frustrated, decoherence } = path.method;
  const [chances, attempts] = [hopChances(path), path.events.length];
  const chance = probability === 'poisson' ? 1 - Math.exp(-sum(chances)) : Math.min(1, sum(chances));
  path.survival *= 1 - chance;
  const isForced = path.active > 0 && path.levels[1].energy - path.levels[0].energy < forceBelow;
  const isDue =
    hopping === 'instantaneous'
      ? drawn(path, 'step', path.step)[0] < chance
      : 1 - path.survival > (thresholds[attempts] ?? drawn(path, 'attempt', attempts)[0]);
  if (!isDue && !isForced) return;
  path.survival = 1;
  const [, choice, cause] = drawn(path, 'attempt', attempts + 1);
  const to = isForced ? 0 : chosen(chances, choice);
  const isDriven = path.field && !isForced && cause < fieldShare(path, to);
  const restored =
    probability === 'sharc' && !path.field ? kineticEnergy(path.old) + potentialEnergy(path.old) : undefined;
  const accepted = hop(path, to, isDriven ? undefined : DIRECTIONS[rescale](path, to), {
    frustrated,
    total: restored,
  });
  path.events.at(-1).isForced = isForced;
  if (decoherence === 'attempted-hops' || (accepted && decoherence === 'accepted-hops'))
    shrink(path, () => 0);
}

/** The shaders damp before the second half kick, unless they attempt a hop, and must then estimate what it will give. */
function dampingKinetic(path) {
  const { old, field, events, step } = path;
  if (!path.isOnShaders || events.at(-1)?.step === step) return kineticEnergy(path);
  return Math.max(0, kineticEnergy(old) + (field ? 0 : potentialEnergy(old) - potentialEnergy(path)));
}

function switchSurfaces(path) {
  const { hopping, decoherence = 'none' } = path.method;
  if (hopping !== 'none') attemptIfDue(path);
  if (!decoherence.startsWith('energy-based')) return;
  const rate = (energy) => Math.abs(energy - potentialEnergy(path)) / (1 + 0.1 / dampingKinetic(path));
  shrink(path, (energy) => Math.exp((-path.dt * rate(energy)) / (decoherence === 'energy-based' ? 1 : 2)));
}

/** MASH's hop goes along Σ_k Re c_k* (d_ka c_a − d_kb c_b). */
function overtake(path) {
  const { levels, c, old, active } = path;
  const leadOf = (one) => {
    const shares = sharesOf(one, one.psi);
    return Math.max(...shares.with(one.active, 0)) - shares[one.active];
  };
  if (leadOf(path) <= Math.max(0, leadOf(old))) return;
  const rival = largest(sharesOf(path, c));
  const couplings = (n) =>
    added(
      ...levels
        .toSpliced(n, 1)
        .map(({ energy, project }) =>
          scaled(1 / (levels[n].energy - energy), slopeOf(path, project(c), levels[n].project(c))),
        ),
    );
  hop(path, rival, added(couplings(active), scaled(-1, couplings(rival))), { frustrated: 'reverse' });
}

export function advanced(old) {
  const path = stepped(old);
  if (path.method.name === 'fssh') switchSurfaces(path);
  if (path.method.name === 'multistate-mash') overtake(path);
  return path;
}
