// Turns the checked jobs of a sweep into its points, building each model and each kernel once.
import { isProvider, type Provider } from '../../engines/provider.js';
import type { Kernel } from '../../ensemble/backend.js';
import { InputError } from '../../errors.js';
import type { SweepPoint } from '../../job/ensembles/point.js';
import { buildAnyModel } from '../../job/model/any.js';
import type { SweptValues } from '../../job/result.js';
import { checkLimit } from '../../limits.js';
import { withExplicitModes } from '../../models/bath.js';
import { matrixFormOf } from '../../models/matrix/build.js';
import type { MatrixForm } from '../../models/matrix/form.js';
import type { Model } from '../../models/model.js';
import type { ChainStarts } from './chain-starts.js';
import { whyMethodCannotGive } from './checks.js';
import { exactPoint, isExact, whyExactCannotGive } from './exact/point.js';
import { dipoleSourceOf } from './kernel/field.js';
import { planMethod } from './kernel/setup.js';
import type { Observable } from './observables.js';
import { planDynamics, type Plan } from './plan.js';
import { needsExplicitModes, type AnyPointJob, type PointJob } from './point-job.js';
import type { Point } from './result.js';
import { ringPolymer } from './ring-polymer.js';
import { isWide, providedSystem, systemOf, wideSystem, type System } from './system.js';
import { chooseWide, wideFeatureOf } from './wide/choice.js';
import { planWideMethod } from './wide/setup.js';

/** What `known` holds for a value like `key`, which `create` supplies the first time. */
function cached<T>(known: Map<string, T>, key: unknown, create: () => T): T {
  const text = JSON.stringify(key);
  const value = known.get(text) ?? create();
  known.set(text, value);
  return value;
}

/** The part of a job that works on the expressions of its model, if it has one. */
function keyThatNeedsFormulas(job: AnyPointJob): string | undefined {
  if (isExact(job) || 'beads' in job.method) return `method: ${job.method.name}`;
  const start = (['diatomic', 'sample'] as const).find((key) => job.initial[key] !== undefined);
  return start && `initial.${start}`;
}

export class Planner {
  private readonly models = new Map<string, Model | Provider>();
  private readonly forms = new Map<string, MatrixForm>();
  private readonly systems = new Map<string, System>();
  private readonly kernels = new Map<string, Kernel>();
  private seriesNumbers = 0;

  /** `points` is the count of those in the sweep. */
  constructor(
    private readonly chainStarts: ChainStarts,
    private readonly points: number,
  ) {}

  /** Why the job's method cannot give an observable, if it cannot. */
  whyCannotGive(job: AnyPointJob, observable: Observable): string | undefined {
    if (isExact(job)) return whyExactCannotGive(observable, this.model(job));
    const system = this.system(job);
    const method = isWide(system) ? planWideMethod(system, job) : planMethod(system, job);
    return whyMethodCannotGive(observable, method, job.method.name, system);
  }

  /** One of several methods gives those of the observables that it can. */
  withPossibleObservables(job: AnyPointJob): AnyPointJob {
    const observe = job.observe.filter((observable) => !this.whyCannotGive(job, observable));
    if (observe.length > 0) return { ...job, observe };
    const refusal = this.whyCannotGive(job, job.observe[0]);
    throw new InputError(`observe: ${refusal}, which has nothing else to give`);
  }

  /** In a list of methods, `asked` is what the job observes with all of them. */
  point(job: AnyPointJob, at: SweptValues, asked?: Observable[]): SweepPoint<Plan, Point> {
    if (isExact(job)) return exactPoint(job, withExplicitModes(this.model(job)), at, asked);
    const initial = {
      ...job.initial,
      drawn: this.chainStarts.startOf(job, this.model(job), isProvider(this.built(job))),
    };
    const system = this.system(job);
    const cell = job.cell ?? (system.provider?.mayBePeriodic ? system.model.molecule?.cell : undefined);
    const plan = planDynamics(system, { ...job, initial, ...(cell && { cell }) });
    checkLimit('numbers in the series', (this.seriesNumbers += plan.frames * plan.kernel.measured));
    // The backend of a provider knows a point by its kernel.
    for (const assembly of plan.provider ? [] : [plan, plan.recording]) {
      if (assembly) assembly.kernel = cached(this.kernels, assembly.kernel, () => assembly.kernel);
    }
    return { at, seed: job.seed, plan };
  }

  private built(job: AnyPointJob): Model | Provider {
    const built = cached(this.models, [job.model, job.cell], () => buildAnyModel(job.model, job.cell));
    const use = isProvider(built) && keyThatNeedsFormulas(job);
    if (use) throw new InputError(`${use} needs a model that is written as formulas`);
    return built;
  }

  private model(job: AnyPointJob): Model {
    const built = this.built(job);
    return isProvider(built) ? providedSystem(built).model : built;
  }

  private system(job: PointJob): System {
    const model = this.built(job);
    if (isProvider(model)) {
      const system = providedSystem(model);
      const feature = wideFeatureOf(job, system.model);
      if (feature) throw new InputError(`${feature} needs a model from a template or from formulas`);
      return system;
    }
    const dipole = job.field && dipoleSourceOf(job.field);
    const form = chooseWide(job, model, this.points, () =>
      cached(this.forms, [job.model, dipole], () => matrixFormOf(model, dipole)),
    );
    if (form) return wideSystem(model, form);
    const explicit = needsExplicitModes(job, model);
    const beads = 'beads' in job.method ? job.method.beads : undefined;
    return cached(this.systems, [job.model, explicit, beads], () => {
      const particle = explicit ? { ...withExplicitModes(model), collective: model } : model;
      return systemOf(beads ? ringPolymer(particle, beads) : particle);
    });
  }
}
