import type { NbraResult } from '../../job/nbra/job.js';
import { pageOf, plainText, type Content } from '../content.js';
import { facts, tables, title } from '../nbra/tables.js';

export { dataFiles as files } from '../nbra/files.js';

function textOf(result: NbraResult): Omit<Content, 'figures'> {
  return { title: title(result), facts: facts(result), tables: tables(result) };
}

export function summary(result: NbraResult): string {
  return plainText(textOf(result));
}

export async function page(result: NbraResult): Promise<string> {
  const { figuresOf } = await import('../nbra/figures.js');
  return pageOf(result, { ...textOf(result), figures: figuresOf(result) });
}
