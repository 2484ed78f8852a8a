import { dirname } from 'node:path';
import { InputError } from '../errors.js';
import { readJobFile } from '../formats/job.js';
import { isPlanned } from '../job/ensembles/point.js';
import { isRecord } from '../job/keys/fields.js';
import { describePoint } from '../job/result.js';
import { checkOptions } from '../job/run.js';
import { describeBackend, formatNumber, formatTable } from '../report/text.js';
import { preparedDynamics } from '../tasks/dynamics/prepared.js';
import type { Result } from '../tasks/dynamics/result.js';
import { resolveDynamics } from '../tasks/dynamics/task.js';
import { compareResults, type Difference } from '../tasks/dynamics/verify.js';
import { asJson, printWarnings } from './outputs.js';
import { withProgress } from './progress.js';
import type { CommonFlags } from './run.js';
import { applySettings } from './settings.js';

const HEADING = ['largest difference', 'webgpu', 'cpu', 'difference', 'sampling error', 'ratio', 'verdict'];

function row({ at, name, time, webgpu, cpu, samplingError, agrees }: Difference): string[] {
  return [
    [describePoint(at), name, time === undefined ? '' : `t = ${formatNumber(time)}`]
      .filter(Boolean)
      .join(', '),
    formatNumber(webgpu),
    formatNumber(cpu),
    formatNumber(webgpu - cpu, 2),
    formatNumber(samplingError, 2),
    formatNumber(Math.abs(webgpu - cpu) / samplingError, 2),
    agrees ? 'ok' : Number.isNaN(webgpu - cpu) ? 'NO VALUE' : 'DIFFERS',
  ];
}

/** Runs a job on both backends, with the same random streams. Fails if they disagree. */
export async function verify(
  path: string,
  { set = [], json, threads, batchSize }: CommonFlags,
): Promise<void> {
  const job = applySettings(readJobFile(path), set);
  if (isRecord(job) && (job.task ?? 'dynamics') !== 'dynamics')
    throw new InputError(
      'verify compares the backends on dynamics. For another task, run it with each --backend.',
    );
  const { drawn } = await resolveDynamics(job, dirname(path));
  const resolved = await drawn(checkOptions({ threads }));
  const runOn = (backend: 'webgpu' | 'cpu'): Promise<Result> =>
    withProgress(`${backend} `, (onProgress) =>
      preparedDynamics(resolved).run(checkOptions({ backend, threads, batchSize, onProgress })),
    );
  const [webgpu, cpu] = [await runOn('webgpu'), await runOn('cpu')];
  const offsets = resolved.points.map((point) =>
    !isPlanned(point) ? 0 : point.plan.provider ? undefined : point.plan.energyOffset,
  );
  const verification = compareResults(webgpu, cpu, offsets);
  const { agrees, differences } = verification;

  if (json) console.log(asJson(verification));
  else {
    console.log(
      `${describeBackend(webgpu)}\nagainst ${describeBackend(cpu)}, both with seed ${resolved.job.seed}\n`,
    );
    console.log(formatTable([HEADING, ...differences.map(row)]));
    if (agrees) console.log('\nThe backends agree, within 4 sampling errors and an allowance for rounding.');
  }
  for (const { backend, warnings } of [webgpu, cpu])
    printWarnings(warnings.map((text) => `${backend.kind}: ${text}`));
  if (agrees) return;
  const count = differences.filter((difference) => !difference.agrees).length;
  throw new Error(`${count} of ${differences.length} comparisons show no agreement`);
}
