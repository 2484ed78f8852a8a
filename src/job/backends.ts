// Chooses and opens a backend. No other file of src/ imports from fallback/.
import { ReferenceBackend } from '../../fallback/backend.js';
import type { Ask } from '../../fallback/provided/backend.js';
import type { Member, Predictor } from '../engines/ani/model.js';
import type { Backend, Kernel } from '../ensemble/backend.js';
import { registerWidth, type Workload } from '../ensemble/workload.js';
import { WIDE_COMPILE_SECONDS } from '../ensemble/stages.js';
import { InputError } from '../errors.js';
import { surveyAdapters } from '../gpu/adapters.js';

export const BACKEND_NAMES = ['auto', 'webgpu', 'cpu'] as const;

export type BackendName = (typeof BACKEND_NAMES)[number];

// Rough costs, for choosing only. They leave out the machine, so that a job takes the same path on every run.

const THREAD_START_SECONDS = 0.3;
const REFERENCE_OPERATIONS_PER_SECOND = 7e8;

/** llvmpipe's compile time follows the width of a narrow row, and is the same for all wide ones. */
function compileSeconds({ kernels }: Workload): number {
  return kernels.reduce(
    (sum, kernel) => sum + (kernel.stages ? WIDE_COMPILE_SECONDS : 0.2 + registerWidth(kernel) / 80),
    0,
  );
}

export interface Choice {
  backend: Backend;
  /** Set if `auto` wanted a device and could not have one. */
  warning?: string;
}

export async function chooseBackend(
  name: BackendName,
  workload: Workload,
  threads?: number,
): Promise<Choice> {
  const seconds = workload.operations / REFERENCE_OPERATIONS_PER_SECOND;
  const reference = (): Promise<Backend> =>
    ReferenceBackend.open(threads ?? (seconds > THREAD_START_SECONDS ? undefined : 1));
  if (name === 'cpu' || (name === 'auto' && seconds < compileSeconds(workload)))
    return { backend: await reference() };

  const fallBack = async (reason: string, Fault: new (message: string) => Error): Promise<Choice> => {
    if (name === 'webgpu') throw new Fault(`the webgpu backend cannot be used. ${reason}`);
    return { backend: await reference(), warning: `using the f64 CPU reference, which is slower. ${reason}` };
  };
  if (workload.obstacle) return fallBack(workload.obstacle, InputError);
  // A run on the reference need not load the linker.
  const { openChosen } = await import('../gpu/backend.js');
  const { backend, problem = '' } = await openChosen(await surveyAdapters());
  return backend ? { backend } : fallBack(problem, Error);
}

/** ANI networks in f64. They are no kernel, so the reference has an entry of its own for them. */
export async function openReferencePredictor(members: Member[], threads?: number): Promise<Predictor> {
  const { referencePredictor } = await import('../../fallback/ani/predictor.js');
  return referencePredictor(members, threads);
}

/** The reference, with the energies of an engine or a network. `open` readies the one that a kernel needs. */
export async function openProvidedReference(open: (kernel: Kernel) => Promise<Ask>): Promise<Backend> {
  const { ProvidedReference } = await import('../../fallback/provided/backend.js');
  return new ProvidedReference(open);
}
