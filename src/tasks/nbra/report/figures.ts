import type { NbraResult } from '../job.js';
import { EV_PER_HARTREE, FEMTOSECOND } from '../../../numerics/constants.js';
import type { DrawnFigure, Figure, PlotPoint } from '../../../report/content.js';
import { someIndices } from '../../../report/text.js';
import { heatMap } from './heat-map.js';
import { orInfinity } from './tables.js';

const MOST_CURVES = 12;
const MOST_FRAMES = 600;

interface Curve {
  curve: string;
  at: (frame: number) => [mean: number, error: number];
  isTruth?: boolean;
}

function seriesFigure(
  caption: string,
  yLabel: string,
  x: readonly number[],
  curves: Curve[],
  xLabel = 'Time (fs)',
): Figure {
  const frames = someIndices(x.length, MOST_FRAMES);
  const samples = curves.flatMap(({ at, ...curve }) =>
    frames.map((frame): PlotPoint => ({ ...curve, x: x[frame], mean: at(frame)[0], error: at(frame)[1] })),
  );
  return { kind: 'series', caption, xLabel, yLabel, isProbability: yLabel === 'Population', samples };
}

/** Of many states, those that reach the most population. */
function stateCurves({ mean, error }: Record<'mean' | 'error', number[][]>): Curve[] {
  const peaks = mean[0].map((_, j) => mean.reduce((most, frame) => Math.max(most, frame[j]), 0));
  const states = [...peaks.keys()].sort((a, b) => peaks[b] - peaks[a]).slice(0, MOST_CURVES);
  return states
    .sort((a, b) => a - b)
    .map((j) => ({ curve: `state ${j}`, at: (frame) => [mean[frame][j], error[frame][j]] }));
}

function hoppingFigures({ job, points: [{ time = [], observables }] }: NbraResult): (Figure | undefined)[] {
  const {
    adiabaticPopulation: active,
    amplitudePopulation,
    activeEnergy,
    amplitudeEnergy,
    relaxationTime,
  } = observables;
  const x = time.map((now) => now / FEMTOSECOND);
  const energies = Object.entries({ 'active state': activeEnergy, amplitudes: amplitudeEnergy }).flatMap(
    ([curve, one]): Curve[] =>
      one
        ? [{ curve, at: (frame) => [one.mean[frame] * EV_PER_HARTREE, one.error[frame] * EV_PER_HARTREE] }]
        : [],
  );
  // A resolved job lists them.
  const { from } = job.relaxation as { from: number[] };
  return [
    active && seriesFigure('Populations by active state', 'Population', x, stateCurves(active)),
    amplitudePopulation &&
      seriesFigure('Populations by amplitude', 'Population', x, stateCurves(amplitudePopulation)),
    energies.length > 0 ? seriesFigure('Mean energy', 'Energy (eV)', x, energies) : undefined,
    active &&
      relaxationTime &&
      seriesFigure('Relaxation', 'Population', x, [
        { curve: 'not relaxed', at: (frame) => [from.reduce((sum, j) => sum + active.mean[frame][j], 0), 0] },
        {
          curve: 'fit',
          isTruth: true,
          at: (frame) => [Math.exp(-time[frame] / orInfinity(relaxationTime.mean)), 0],
        },
      ]),
  ];
}

export function figuresOf(result: NbraResult): (Figure | DrawnFigure)[] {
  const { decoherenceTimes, decoherenceRates, meanGaps, energyGaps } = result.points[0].observables;
  const scaled = ({ mean }: { mean: number[][] }, factor: number): number[][] =>
    mean.map((row) => row.map((value) => orInfinity(value) * factor));
  const neighbours = ({ mean, error }: NonNullable<typeof energyGaps>): Curve[] =>
    mean[0].slice(1, 1 + MOST_CURVES).map((_, i) => ({
      curve: `${i}–${i + 1}`,
      at: (step) => [mean[step][i][i + 1] * EV_PER_HARTREE, error[step][i][i + 1] * EV_PER_HARTREE],
    }));
  return [
    ...(result.job.method ? hoppingFigures(result) : []),
    decoherenceTimes && heatMap('Decoherence times (fs)', scaled(decoherenceTimes, 1 / FEMTOSECOND), 'log'),
    decoherenceRates && heatMap('Decoherence rates (1/fs)', scaled(decoherenceRates, FEMTOSECOND), 'linear'),
    meanGaps && heatMap('Mean gaps (eV)', scaled(meanGaps, EV_PER_HARTREE), 'linear'),
    energyGaps &&
      seriesFigure(
        'Gaps between neighbours',
        'Gap (eV)',
        [...energyGaps.mean.keys()],
        neighbours(energyGaps),
        'Step',
      ),
  ].filter((figure) => figure !== undefined);
}
