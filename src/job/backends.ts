import { ReferenceBackend } from '../../fallback/backend.js';
import type { Backend } from '../ensemble/backend.js';
import { registerWidth, type Demand } from '../ensemble/demand.js';
import { InputError } from '../errors.js';
import { surveyAdapters } from '../gpu/adapters.js';
import { openChosen } from '../gpu/backend.js';

export const BACKEND_NAMES = ['auto', 'webgpu', 'cpu'] as const;

export type BackendName = (typeof BACKEND_NAMES)[number];

// Rough costs, for choosing only. They leave out the machine, so that a job takes the same path on every run.

const THREAD_START_SECONDS = 0.3;
const REFERENCE_OPERATIONS_PER_SECOND = 7e8;

/** llvmpipe's compile time follows the row's width. */
function compileSeconds({ kernels }: Demand): number {
  return kernels.reduce((sum, kernel) => sum + 0.2 + registerWidth(kernel) / 80, 0);
}

export interface Choice {
  backend: Backend;
  /** Set if `auto` wanted a device and could not have one. */
  warning?: string;
}

export async function chooseBackend(name: BackendName, demand: Demand, threads?: number): Promise<Choice> {
  const seconds = demand.operations / REFERENCE_OPERATIONS_PER_SECOND;
  const reference = (): Promise<Backend> =>
    ReferenceBackend.open(threads ?? (seconds > THREAD_START_SECONDS ? undefined : 1));
  if (name === 'cpu' || (name === 'auto' && seconds < compileSeconds(demand)))
    return { backend: await reference() };

  const fallBack = async (reason: string, Fault: new (message: string) => Error): Promise<Choice> => {
    if (name === 'webgpu') throw new Fault(`the webgpu backend cannot be used. ${reason}`);
    return { backend: await reference(), warning: `using the f64 CPU reference, which is slower. ${reason}` };
  };
  if (demand.obstacle) return fallBack(demand.obstacle, InputError);
  const { backend, problem = '' } = await openChosen(await surveyAdapters());
  return backend ? { backend } : fallBack(problem, Error);
}
