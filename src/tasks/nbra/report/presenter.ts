import type { NbraResult } from '../job.js';
import { plainText, type ReportContent } from '../../../report/content.js';
import { pageOf } from '../../../report/page.js';
import { facts, tables, title } from './tables.js';

export { dataFiles as files } from './files.js';

function textOf(result: NbraResult): Omit<ReportContent, 'figures'> {
  return { title: title(result), facts: facts(result), tables: tables(result) };
}

export function summary(result: NbraResult): string {
  return plainText(textOf(result));
}

export async function page(result: NbraResult): Promise<string> {
  const { figuresOf } = await import('./figures.js');
  return pageOf(result, { ...textOf(result), figures: figuresOf(result) });
}
