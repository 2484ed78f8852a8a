// Starts that come from a Markov chain. They are drawn when the run begins, and not when the job is checked.
import { expectedRows } from '../../ensemble/size.js';
import { InputError, located } from '../../errors.js';
import type { ChainConfigurations } from '../../initial/nuclei.js';
import { thermalEnergy } from '../../initial/thermal.js';
import { checked, temperature } from '../../job/keys/fields.js';
import { KELVIN } from '../../job/keys/units.js';
import type { RunContext } from '../../job/task.js';
import { withExplicitModes } from '../../models/bath.js';
import type { Model } from '../../models/model.js';
import { rounded, zeros } from '../../numerics/numbers.js';
import type { Configurations } from '../sample/configurations/draw.js';
import { isBoltzmann, type SavedSamples } from '../sample/configurations/equilibrium.js';
import type { PointJob } from './point-job.js';
import { coordinateNames } from './system.js';

/** Positions in all the configurations. With their momenta they fill half of what every device can bind. */
const MOST_NUMBERS = 2 ** 23;

/** Keeps the walkers' random numbers apart from those of the trajectories. */
const SEED_SHIFT = 2 ** 52;

interface ChainRequest {
  chain: PointJob['initial']['chain'];
  /** A job of task: sample. */
  sampling?: Record<string, unknown>;
  names: string[];
  beads: number;
  count: number;
  /** That of a ring polymer, which its chain must have. */
  ringTemperature?: number;
}

function requestOf(
  { initial: { chain, sample }, method, model, cell, seed, trajectories }: PointJob,
  built: Model,
): ChainRequest {
  const names = coordinateNames(built);
  const ring = 'beads' in method ? method : undefined;
  const beads = ring?.beads ?? 1;
  const own = ['task', 'model', 'density', 'cell', 'beads', 'sweep'].find((key) => sample && key in sample);
  if (own) throw new InputError(`initial.sample: leave out ${own}, which the dynamics decides`);
  const sampling = sample && {
    seed: (seed + SEED_SHIFT) % (2 * SEED_SHIFT),
    ...(ring && { temperature: ring.temperature, beads }),
    ...sample,
    ...(cell && { cell }),
    task: 'sample',
    model,
  };
  const count = Math.min(expectedRows(trajectories), Math.floor(MOST_NUMBERS / (beads * names.length)));
  return { chain, sampling, names, beads, count, ringTemperature: ring && thermalEnergy(ring.temperature) };
}

function checkTemperature({ ringTemperature }: ChainRequest, kT: number): void {
  if (ringTemperature !== undefined && Math.abs(kT / ringTemperature - 1) > 1e-6)
    throw new InputError(`its temperature is kT = ${kT} hartree, but the method's is ${ringTemperature}`);
}

type DrawnStart = ChainConfigurations & { savedSamples?: SavedSamples };

/** Neither is an error: a job may mean to start away from equilibrium. */
function equilibriumWarnings(
  { thermalEnergy: kT, savedSamples }: DrawnStart,
  { method }: PointJob,
  model?: Model,
): string[] {
  const kelvin = (energy: number): string => `${rounded(energy / KELVIN, 6)} K`;
  const thermostatKT =
    'thermostat' in method && method.thermostat ? thermalEnergy(method.thermostat.temperature) : kT;
  return [
    model &&
      savedSamples &&
      !isBoltzmann(withExplicitModes(model), savedSamples, kT) &&
      `the start's chain was drawn for another model or temperature: its log-densities are not those of any state of this model at ${kelvin(kT)}. So the start is not in equilibrium.`,
    Math.abs(thermostatKT / kT - 1) > 1e-3 &&
      `the start's chain is at ${kelvin(kT)}, and the thermostat at ${kelvin(thermostatKT)}. So the start is not in equilibrium.`,
  ].filter((text) => typeof text === 'string');
}

function checkConfigurations(request: ChainRequest, found: Configurations): DrawnStart {
  const { names, beads, chain } = request;
  if (found.names.length !== names.length || found.beads !== beads) {
    throw new InputError(
      `it has ${found.names.length} coordinates and ${found.beads} beads, and the job ${names.length} and ${beads}`,
    );
  }
  if (found.names.join() !== names.join() && found.names.every((name) => names.includes(name)))
    throw new InputError(`its coordinates are in another order than the model's: ${found.names.join(', ')}`);
  const kT = chain?.temperature
    ? thermalEnergy(chain.temperature)
    : (found.thermalEnergy ?? request.ringTemperature);
  if (
    found.thermalEnergy !== undefined &&
    Math.abs(found.thermalEnergy - (kT ?? 0)) > 1e-6 * found.thermalEnergy
  )
    throw new InputError(
      `the chain was drawn at kT = ${found.thermalEnergy} hartree, so leave out temperature`,
    );
  if (kT === undefined)
    throw new InputError('the chain does not say its temperature, so give one for the momenta');
  checkTemperature(request, kT);
  const size = beads * names.length;
  const positions = Array.from({ length: found.count }, (_, n) => [
    ...found.positions.subarray(n * size, (n + 1) * size),
  ]);
  return {
    positions,
    thermalEnergy: kT,
    savedSamples: found.savedSamples,
    warnings: found.warnings.map((text) => `the start's chain: ${text}`),
  };
}

async function configurationsFor(
  { chain, sampling = {}, count }: ChainRequest,
  context: RunContext,
  folder: string,
): Promise<Configurations> {
  if (chain) {
    const { readConfigurations } = await import('../sample/configurations/draw.js');
    return readConfigurations(chain.file, { ...chain, count });
  }
  const { sampleConfigurations } = await import('../sample/task.js');
  return sampleConfigurations(sampling, count, { ...context, onProgress: undefined }, folder);
}

/** The chains of a job's points. Points that ask for the same one share it. */
export class ChainStarts {
  private readonly requests = new Map<string, ChainRequest>();
  private readonly drawn = new Map<string, DrawnStart>();

  get isNeeded(): boolean {
    return this.requests.size > 0;
  }

  /** Until `draw` has run, a stand-in of the right size. A provider's model has no energies to check a chain by. */
  startOf(job: PointJob, model: Model, isProvided: boolean): ChainConfigurations | undefined {
    if (!job.initial.chain && !job.initial.sample) return undefined;
    const request = requestOf(job, model);
    const key = JSON.stringify(request);
    this.requests.set(key, request);
    const drawn = this.drawn.get(key);
    if (drawn)
      return {
        ...drawn,
        warnings: [...drawn.warnings, ...equilibriumWarnings(drawn, job, isProvided ? undefined : model)],
      };
    const origin = zeros(request.beads * request.names.length);
    return { positions: [origin], thermalEnergy: 1, pending: request.count, warnings: [] };
  }

  /** Raises the faults of a sampler's keys. */
  async check(folder: string): Promise<void> {
    for (const request of this.requests.values()) {
      if (!request.sampling) continue;
      const { prepare } = await import('../sample/task.js');
      await locatedAsync('initial.sample', () => prepare(request.sampling ?? {}, folder));
      located('initial.sample', () =>
        checkTemperature(request, checked(temperature, request.sampling?.temperature)),
      );
    }
  }

  async draw(context: RunContext, folder: string): Promise<void> {
    for (const [key, request] of this.requests) {
      const drawn = await locatedAsync(request.chain ? 'initial.chain' : 'initial.sample', async () =>
        checkConfigurations(request, await configurationsFor(request, context, folder)),
      );
      this.drawn.set(key, drawn);
    }
  }
}

/** As `located`, for work that waits. */
async function locatedAsync<T>(place: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    return located(place, () => {
      throw error;
    });
  }
}
