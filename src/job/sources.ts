// The backends and releases that a result was computed on, over all its runs and shards.
import type { BackendInfo } from '../ensemble/backend.js';
import { RELEASE } from '../formats/release.js';

/** What stepped some of the rows. */
export interface ResultSource {
  backend: BackendInfo;
  release: string;
}

/** The latest is last. */
export function recordSource(
  work: { sources: ResultSource[] },
  backend: BackendInfo,
  release = RELEASE,
): void {
  const others = work.sources.filter(
    (old) => old.release !== release || old.backend.adapter !== backend.adapter,
  );
  work.sources = [...others, { backend, release }];
}

export function mixedSourceWarnings(sources: readonly ResultSource[]): string[] {
  if (sources.length < 2) return [];
  const names = sources.map(({ backend, release }) => `${backend.adapter} under hopswarm ${release}`);
  return [
    `parts of this result were computed on ${names.join(' and on ')}, so no single run repeats its last digits.`,
  ];
}
