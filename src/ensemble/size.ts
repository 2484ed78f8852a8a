/** Rows are added until every probability has a standard error of `error`, or there are `max` of them. */
export interface Precision {
  error: number;
  max?: number;
}

/** How many rows an ensemble is to have. */
export type EnsembleSize = number | Precision;

export const DEFAULT_MAX_ROWS = 100_000_000;

export function mostRows(size: EnsembleSize): number {
  return typeof size === 'number' ? size : (size.max ?? DEFAULT_MAX_ROWS);
}

/** A guess, for choosing a backend. A probability of one half needs the most. */
export function expectedRows(size: EnsembleSize): number {
  return typeof size === 'number' ? size : Math.min(mostRows(size), Math.ceil(0.25 / size.error ** 2));
}
