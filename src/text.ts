// Names and counts in messages, for every folder. This file imports nothing.

/** The first name that stands twice. */
export function repeatedIn(names: readonly string[]): string | undefined {
  return names.find((name, k) => names.indexOf(name) < k);
}

/** To the nearest whole number, with commas between thousands. */
export function formatCount(count: number): string {
  return Number.isFinite(count) ? Math.round(count).toLocaleString('en-US') : 'n/a';
}
