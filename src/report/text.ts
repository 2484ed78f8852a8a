// Numbers and tables as text, for the terminal and the page of any task.
import type { BackendInfo } from '../ensemble/backend.js';
import { range, rounded } from '../numerics/numbers.js';

/** The first row is the heading. */
export type TextTable = string[][];

/** From here on, a number is shown with an exponent. */
const HUGE = 1e10;

/** A relative scatter below this is that of f64. */
export const ROUNDING = 1e-14;

export function formatNumber(value: number | string, digits = 6): string {
  if (typeof value === 'string') return value;
  if (!Number.isFinite(value)) return 'n/a';
  const shown = rounded(value, digits);
  return shown !== 0 && (Math.abs(shown) < 1e-4 || Math.abs(shown) >= HUGE)
    ? shown.toExponential()
    : String(shown);
}

/** A mean to the second digit of its error. Only an exact value has no ±. */
export function formatEstimate(mean: number, error: number): string {
  if (Number.isFinite(mean) && !Number.isFinite(error)) return `${formatNumber(mean)} ± n/a`;
  if (!Number.isFinite(mean) || !(error > 0)) return formatNumber(mean);
  if (Math.abs(mean) >= HUGE || error >= 1e5 || Math.max(Math.abs(mean), error) < 1 / HUGE) {
    const digits = 2 + Math.floor(Math.log10(Math.abs(mean))) - Math.floor(Math.log10(error));
    return `${formatNumber(mean, Math.min(15, Math.max(1, digits)))} ± ${error.toExponential(1)}`;
  }
  if (error < ROUNDING * Math.abs(mean)) return formatNumber(mean, 12);
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(error)));
  const fixed = (places: number): string => mean.toFixed(places).replace(/^-(?=[0.]+$)/, '');
  if (decimals > 7) return `${fixed(Math.min(decimals - 1, 24))} ± ${formatNumber(error, 1)}`;
  return `${fixed(decimals)} ± ${error.toFixed(decimals)}`;
}

export function describeBackend({ backend }: { backend: BackendInfo }): string {
  return backend.kind === 'cpu'
    ? `cpu, ${backend.adapter}`
    : `webgpu, ${backend.adapter}, ${backend.precision}`;
}

/** Right-aligned columns for a terminal. */
export function formatTable(table: TextTable): string {
  const widths = table[0].map((_, k) => table.reduce((width, row) => Math.max(width, row[k].length), 0));
  return table.map((row) => row.map((cell, k) => cell.padStart(widths[k])).join('  ')).join('\n');
}

/** At most `most` evenly spaced indices of a list, with its first and its last. */
export function someIndices(length: number, most: number): number[] {
  const stride = Math.max(1, Math.ceil((length - 1) / (most - 1)));
  return range(length).filter((n) => n % stride === 0 || n === length - 1);
}

/** Models by a key that only they have. */
const UNNAMED = { ani: 'an ANI potential', engine: 'an engine', file: 'a vibronic-coupling model' };

/** The name of a resolved job's model, method or sampler. A model without one is described. */
export function displayName(value: string | object): string {
  if (typeof value === 'string') return value;
  if ('name' in value) return String(value.name);
  return Object.entries(UNNAMED).find(([key]) => key in value)?.[1] ?? 'a model from formulas';
}

/** For a title: the `displayName` of a job's model, method or sampler or, if it is swept, each of its values. */
export function sweptName(swept: unknown, value: string | object): string {
  return Array.isArray(swept) ? swept.join(', ') : displayName(value);
}
