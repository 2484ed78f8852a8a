import { ReferenceBackend } from '../../fallback/backend.js';
import type { Plan } from '../dynamics/plan.js';
import type { Backend } from '../ensemble/backend.js';
import { layOut, rowWidth } from '../ensemble/fields.js';
import { InputError } from '../errors.js';
import { surveyAdapters } from '../gpu/adapters.js';
import { openChosen } from '../gpu/backend.js';

export const BACKEND_NAMES = ['auto', 'webgpu', 'cpu'] as const;

export type BackendName = (typeof BACKEND_NAMES)[number];

/** A row lives in a shader's private variables, of which WebGPU promises 8 KiB, and settings in 16 KiB. */
const SHADER_LIMITS = { states: 16, coordinates: 256, 'numbers among its settings': 4096 };

// Rough costs, for choosing only. They leave out the machine, so that a job takes the same path on every run.

const THREAD_START_SECONDS = 0.3;

function referenceSeconds(plans: readonly Plan[]): number {
  return plans.reduce(
    (sum, plan) => sum + (plan.trajectories * plan.expectedSteps * plan.kernel.operations) / 7e8,
    0,
  );
}

/** llvmpipe's compile time grows as the square of the row's width. */
function compileSeconds(plans: readonly Plan[]): number {
  const kernels = [...new Set(plans.map(({ kernel }) => kernel))];
  return kernels.reduce((sum, { columns }) => sum + 0.3 + (rowWidth(columns) / 80) ** 2, 0);
}

/** Why a point cannot run on a device, if it cannot. */
function obstacle({ states, settings, kernel, needsF64 }: Plan): string | undefined {
  if (needsF64) return needsF64;
  const sizes = {
    states,
    coordinates: settings.inverseMass.length,
    'numbers among its settings': layOut(kernel.settings).width,
  };
  for (const [name, most] of Object.entries(SHADER_LIMITS)) {
    const size = sizes[name as keyof typeof sizes];
    if (size > most) return `The job has ${size} ${name}, and the shaders take at most ${most}.`;
  }
  const extreme = Object.values(settings)
    .flat()
    .find((value) => value !== 0 && !(Math.abs(value) > 1e-37 && Math.abs(value) < 1e37));
  return extreme === undefined
    ? undefined
    : `The job needs the number ${extreme}, which is beyond the range of f32.`;
}

export interface Choice {
  backend: Backend;
  /** Set if `auto` wanted a device and could not have one. */
  warning?: string;
}

export async function chooseBackend(
  name: BackendName,
  plans: readonly Plan[],
  threads?: number,
): Promise<Choice> {
  const seconds = referenceSeconds(plans);
  const reference = (): Promise<Backend> =>
    ReferenceBackend.open(threads ?? (seconds > THREAD_START_SECONDS ? undefined : 1));
  if (name === 'cpu' || (name === 'auto' && seconds < compileSeconds(plans)))
    return { backend: await reference() };

  const fallBack = async (reason: string, Fault: new (message: string) => Error): Promise<Choice> => {
    if (name === 'webgpu') throw new Fault(`the webgpu backend cannot be used. ${reason}`);
    return { backend: await reference(), warning: `using the f64 CPU reference, which is slower. ${reason}` };
  };
  const unfit = plans.map(obstacle).find(Boolean);
  if (unfit) return fallBack(unfit, InputError);
  const { backend, problem = '' } = await openChosen(await surveyAdapters());
  return backend ? { backend } : fallBack(problem, Error);
}
