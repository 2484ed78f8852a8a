import type { NbraResult } from '../../job/nbra/job.js';
import { facts, tables, title } from '../nbra/tables.js';
import { formatTable } from '../text.js';

export { dataFiles as files } from '../nbra/files.js';

export function summary(result: NbraResult): string {
  return [title(result), ...tables(result).map(formatTable), facts(result).join('\n')].join('\n\n');
}

export async function page(result: NbraResult): Promise<string> {
  const [{ reportHtml }, { figuresOf }] = await Promise.all([
    import('../html.js'),
    import('../nbra/figures.js'),
  ]);
  return reportHtml(result, {
    title: title(result),
    facts: facts(result),
    figures: figuresOf(result),
    tables: tables(result),
  });
}
