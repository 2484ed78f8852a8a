import { isEngine } from '../../engines/drivers/object.js';
import { checkLimit } from '../../limits.js';

/** Refuses an object that is too large or too deep to be a job, or that contains itself, before a schema walks it. Returns its size. */
export function checkJobSize(job: unknown): number {
  let characters = 0;
  const walk = (value: unknown, depth: number): void => {
    checkLimit('characters in a job', (characters += typeof value === 'string' ? value.length : 1));
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || isEngine(value)) return;
    checkLimit('levels of nesting in a job', depth + 1);
    for (const member of Array.isArray(value) ? value : Object.values(value)) walk(member, depth + 1);
  };
  walk(job, 0);
  return characters;
}
