// Turns the checked jobs of a sweep into its points, building each model and each kernel once.
import { isProvider, type Provider } from '../../engines/provider.js';
import type { Kernel } from '../../ensemble/backend.js';
import { InputError } from '../../errors.js';
import type { SweepPoint } from '../../job/ensembles/point.js';
import { buildAnyModel } from '../../job/model/any.js';
import type { SweptValues } from '../../job/result.js';
import { checkLimit } from '../../limits.js';
import { withExplicitModes } from '../../models/bath.js';
import type { Model } from '../../models/model.js';
import type { ChainStarts } from './chain-starts.js';
import { whyUnobservable } from './checks.js';
import { needsExplicitModes } from './dynamics.js';
import { exactPoint, whyNotExact } from './exact/point.js';
import { planMethod } from './kernel/setup.js';
import type { ExactOptions } from './keys/method.js';
import type { PointJob } from './keys/schema.js';
import type { MethodOptions } from './methods/table.js';
import type { Observable } from './observables.js';
import { planDynamics, type Plan } from './plan.js';
import type { Point } from './result.js';
import { ringPolymer } from './ring-polymer.js';
import { providedSystem, systemOf, type System } from './system.js';

/** What `known` holds for a value like `key`, which `create` supplies the first time. */
function once<T>(known: Map<string, T>, key: unknown, create: () => T): T {
  const text = JSON.stringify(key);
  const value = known.get(text) ?? create();
  known.set(text, value);
  return value;
}

function isExact(job: PointJob): job is PointJob<ExactOptions> {
  return job.method.name === 'exact';
}

/** The part of a job that works on the expressions of its model, if it has one. */
function useOfFormulas(job: PointJob): string | undefined {
  if (isExact(job) || 'beads' in job.method) return `method: ${job.method.name}`;
  const start = (['diatomic', 'sample'] as const).find((key) => job.initial[key] !== undefined);
  return start && `initial.${start}`;
}

export class Planner {
  private readonly models = new Map<string, Model | Provider>();
  private readonly systems = new Map<string, System>();
  private readonly kernels = new Map<string, Kernel>();
  private seriesNumbers = 0;

  constructor(private readonly chainStarts: ChainStarts) {}

  /** Why the job's method cannot give an observable, if it cannot. */
  obstacle(job: PointJob, observable: Observable): string | undefined {
    if (isExact(job)) return whyNotExact(observable, this.model(job));
    const dynamics = job as PointJob<MethodOptions>;
    const system = this.system(dynamics);
    return whyUnobservable(observable, planMethod(system, dynamics), job.method.name, system);
  }

  /** One of several methods gives those of the observables that it can. */
  narrowed(job: PointJob): PointJob {
    const observe = job.observe.filter((observable) => !this.obstacle(job, observable));
    if (observe.length > 0) return { ...job, observe };
    throw new InputError(`observe: ${this.obstacle(job, job.observe[0])}, which has nothing else to give`);
  }

  /** `asked` is what the job observed before it was narrowed. */
  point(job: PointJob, at: SweptValues, asked = job.observe): SweepPoint<Plan, Point> {
    if (isExact(job))
      return exactPoint(
        job,
        withExplicitModes(this.model(job)),
        at,
        asked.filter((one) => !job.observe.includes(one)),
      );
    const dynamics = job as PointJob<MethodOptions>;
    const initial = {
      ...job.initial,
      drawn: this.chainStarts.startOf(job, this.model(job), isProvider(this.built(job))),
    };
    const plan = planDynamics(this.system(dynamics), { ...dynamics, initial });
    checkLimit('numbers in the series', (this.seriesNumbers += plan.frames * plan.kernel.measured));
    // The backend of a provider knows a point by its kernel.
    for (const assembly of plan.provider ? [] : [plan, plan.recording]) {
      if (assembly) assembly.kernel = once(this.kernels, assembly.kernel, () => assembly.kernel);
    }
    return { at, seed: job.seed, plan };
  }

  private built(job: PointJob): Model | Provider {
    const built = once(this.models, job.model, () => buildAnyModel(job.model));
    const use = isProvider(built) && useOfFormulas(job);
    if (use) throw new InputError(`${use} needs a model that is written as formulas`);
    return built;
  }

  private model(job: PointJob): Model {
    const built = this.built(job);
    return isProvider(built) ? providedSystem(built).model : built;
  }

  private system(job: PointJob<MethodOptions>): System {
    const model = this.built(job);
    if (isProvider(model)) return providedSystem(model);
    const explicit = needsExplicitModes(job, model);
    const beads = 'beads' in job.method ? job.method.beads : undefined;
    return once(this.systems, [job.model, explicit, beads], () => {
      const particle = explicit ? { ...withExplicitModes(model), collective: model } : model;
      return systemOf(beads ? ringPolymer(particle, beads) : particle);
    });
  }
}
