// Tables and lines about a chain, for any task that samples.
import { formatCsv } from '../../../formats/csv.js';
import type { SweptValues } from '../../../job/result.js';
import { formatEstimate, formatNumber, type TextTable } from '../../../report/text.js';
import { formatCount } from '../../../text.js';
import type { ChainSummary, Posterior } from '../result.js';
import { samplerNamed, samplerNames } from '../samplers/table.js';

const MOST_CORRELATED = 12;

/** To the third digit of the standard deviation. */
function formatLocation(value: number, sd: number): string {
  return formatNumber(value, Math.min(15, Math.max(1, 3 + Math.ceil(Math.log10(Math.abs(value) / sd)) || 7)));
}

function formatShare(share: number): string {
  return Number.isFinite(share) ? share.toFixed(2) : 'n/a';
}

export function posteriorTable(posterior: Posterior): TextTable {
  const { names, mean, error, sd, mode, quantiles, tau, effectiveSamples, rHat } = posterior;
  return [
    ['', 'mean', 'sd', 'mode', '2.5%', '50%', '97.5%', 'tau', 'effective samples', 'R-hat'],
    ...names.map((name, k) => [
      name,
      formatEstimate(mean[k], error[k]),
      formatNumber(sd[k], 4),
      ...[mode, quantiles[2.5], quantiles[50], quantiles[97.5]].map((values) =>
        formatLocation(values[k], sd[k]),
      ),
      formatNumber(tau[k], 3),
      formatCount(effectiveSamples[k]),
      Number.isFinite(rHat[k]) ? rHat[k].toFixed(3) : 'n/a',
    ]),
  ];
}

/** Of the first few parameters. */
export function correlationTable({ names, correlation = [] }: Posterior): TextTable {
  const rows = correlation.slice(0, MOST_CORRELATED);
  return [
    ['correlation', ...names.slice(0, rows.length)],
    ...rows.map((row, i) => [names[i], ...row.slice(0, rows.length).map(formatShare)]),
  ];
}

/** The numbers that its sampler has added to a chain's summary, each with its words. */
function samplerFields(chain: ChainSummary, kind: 'acceptanceLabels' | 'countLabels'): [string, number][] {
  const labels = new Map(samplerNames().flatMap((name) => Object.entries(samplerNamed(name)[kind] ?? {})));
  return [...labels].flatMap(([key, label]): [string, number][] => {
    const value = chain[key as keyof ChainSummary];
    return value === undefined ? [] : [[label, value as number]];
  });
}

export function chainFacts(chain: ChainSummary): string[] {
  const { walkers, steps, warmup, converged, speciesAcceptance = {}, swapAcceptance } = chain;
  const shares = [...Object.entries(speciesAcceptance), ...samplerFields(chain, 'acceptanceLabels')];
  const rates = [
    formatShare(chain.acceptance),
    ...shares.map(([label, share]) => `${label} ${formatShare(share)}`),
    ...(swapAcceptance ? [`swaps ${swapAcceptance.map(formatShare).join(' ')}`] : []),
    ...samplerFields(chain, 'countLabels').map(([label, count]) => `${formatCount(count)} ${label}`),
  ];
  return [
    `Chain: ${formatCount(walkers)} walkers, ${formatCount(steps)} steps after ${formatCount(warmup)} of warm-up. ` +
      (converged ? 'Converged.' : 'NOT converged.'),
    `Acceptance: ${rates.join(', ')}`,
  ];
}

type Rows = (string | number | undefined)[][];

/** A row for each sweep point and parameter, and then for each of its `others`: name, mean, error and tau. */
export function posteriorCsv<P extends { at: SweptValues; posterior: Posterior }>(
  points: readonly P[],
  others: (point: P) => Rows = () => [],
): string {
  const lists = ['mean', 'error', 'tau', 'sd', 'mode', 'effectiveSamples', 'rHat'] as const;
  const percentages = Object.keys(points[0].posterior.quantiles).sort((a, b) => Number(a) - Number(b));
  const heading = ['name', ...lists, ...percentages.map((p) => `quantile_${p}`)];
  const rowsOf = (point: P): Rows => {
    const { posterior } = point;
    const columns = [
      ...lists.map((key) => posterior[key]),
      ...percentages.map((p) => posterior.quantiles[p]),
    ];
    const rows = [
      ...posterior.names.map((name, k) => [name, ...columns.map((values) => values[k])]),
      ...others(point),
    ];
    return rows.map((row) => [...Object.values(point.at), ...heading.map((_, n) => row[n])]);
  };
  return formatCsv([[...Object.keys(points[0].at), ...heading], ...points.flatMap(rowsOf)]);
}
