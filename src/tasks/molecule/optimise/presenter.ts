import type { OutputFiles } from '../../../formats/folder.js';
import { formatXyz } from '../../../formats/xyz.js';
import type { OptimiseResult } from './task.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import { optimumContent } from '../report.js';
import { structureAt } from '../../../report/structure.js';

function content(result: OptimiseResult): ReportContent {
  return { title: `Optimised geometry of state ${result.job.state}`, ...optimumContent(result) };
}

export function summary(result: OptimiseResult): string {
  return plainText(content(result));
}

export function files({
  molecule,
  points: [{ position, energy }],
}: Pick<OptimiseResult, 'molecule' | 'points'>): OutputFiles {
  return molecule
    ? { 'optimised.xyz': formatXyz(structureAt(molecule, position), { energy_hartree: energy }) }
    : {};
}

export function page(result: OptimiseResult): Promise<string> {
  return pageOf(result, content(result));
}
