/** How many rows an ensemble is to have. */
export type EnsembleSize = number;

/** A guess, for choosing a backend. */
export function expectedRows(size: EnsembleSize): number {
  return size;
}
