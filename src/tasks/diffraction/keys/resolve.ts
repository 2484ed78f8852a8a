// A job → everything that its run needs, with its files read and checked.
import { InputError, located } from '../../../errors.js';
import { checked, isRecord } from '../../../job/keys/fields.js';
import { inFolder } from '../../../job/keys/files.js';
import { valueAt } from '../../../job/keys/paths.js';
import { nodeCount } from '../../../models/diffraction/quadrature.js';
import { scatteringOf } from '../data/amplitudes.js';
import { harmonicOf, observationsOf } from '../data/measurement.js';
import type { Retrieval } from '../fit/best-fit.js';
import { uniformOrders } from '../fit/quadrature-order.js';
import { defaultStartCount } from '../fit/starts.js';
import type { DiffractionJob } from '../job.js';
import type { Molecule } from '../molecule/coordinates.js';
import type { Prior } from '../molecule/prior.js';
import { structureOf } from '../molecule/structure.js';
import { measuredData, probeOf, simulatedData, type JobData } from './data.js';
import { jobPrior, moleculeOf } from './molecule.js';
import { writtenValue } from './quantities.js';
import { diffractionSchema, type CheckedJob } from './schema.js';

export interface ResolvedDiffraction extends Omit<JobData, 'coefficients'> {
  job: CheckedJob & DiffractionJob;
  molecule: Molecule;
  retrieval: Retrieval;
  degreesOfFreedom: number;
}

const MOST_NODES = 30_000;

/** A unit would be converted to bohr, and one step may serve both bonds and angles. */
function checkStepsHaveNoUnit(document: unknown): void {
  const steps = valueAt(document, 'sampler.stepSize');
  const all = isRecord(steps) ? Object.values(steps) : [steps];
  if (all.some((step) => typeof step === 'string' && Number.isNaN(Number(step))))
    throw new InputError(
      'sampler.stepSize: give it without a unit. It is in Å for a bond, and in radians for an angle',
    );
}

function checkQuadratureSize(orders: readonly number[]): void {
  if (nodeCount(orders) > MOST_NODES)
    throw new InputError(
      `density: the quadrature would have ${nodeCount(orders)} nodes, and the limit is ${MOST_NODES}. Choose fewer widths, or a lower order`,
    );
}

/** As a job gives them. */
function writtenBounds(prior: Prior): DiffractionJob['bounds'] {
  return Object.fromEntries(
    prior.parameters.map(({ name, kind, lower, upper }) => [
      name,
      [writtenValue(kind, lower), writtenValue(kind, upper)],
    ]),
  );
}

export async function resolveDiffraction(document: unknown, folder: string): Promise<ResolvedDiffraction> {
  checkStepsHaveNoUnit(document);
  const job = inFolder(folder, () => checked(diffractionSchema, document));
  const ofMolecule: string[] = [];
  const molecule = located('molecule', () => moleculeOf(job.molecule, ofMolecule));
  const prior = jobPrior(job, molecule);
  const structure = located('molecule', () => structureOf(molecule, prior.parameters));
  const order = job.density.name === 'normal' && job.density.order !== 'auto' ? job.density.order : undefined;
  const orders = uniformOrders(structure, order ?? 3);
  checkQuadratureSize(orders);
  const probe = probeOf(job);
  const { coefficients: data, ...rest } = job.data
    ? await measuredData(job, job.data, molecule, probe)
    : simulatedData(job, job.simulate!, molecule, probe, prior);
  // For its check of the covariance.
  observationsOf(data);

  const scale = job.data?.scale ?? 1;
  const values = data.values.flat().filter(Number.isFinite).length;
  const unknowns = prior.parameters.length + Number(typeof scale !== 'number');
  if (values <= unknowns) throw new InputError(`${values} values are too few for ${unknowns} unknowns`);
  const { amplitudes, elementOf } = scatteringOf(molecule.atoms, probe, data.q);
  const model = { structure, orders, rows: data.lmk.map(harmonicOf), q: data.q, amplitudes, elementOf };
  const starts = job.starts ?? defaultStartCount(molecule.coordinates.length, data.q[0]);
  return {
    ...rest,
    warnings: [...ofMolecule, ...rest.warnings],
    job: { ...job, rows: data.lmk, bounds: writtenBounds(prior), starts } as ResolvedDiffraction['job'],
    molecule,
    retrieval: { data, model, prior, scale, order, starts, seed: job.seed },
    degreesOfFreedom: values - unknowns,
  };
}
