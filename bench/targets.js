// The speeds that the project aims for on llvmpipe. A benchmark calls `record`, and main.js prints the table.
import { formatTable } from '../dist/src/report/text.js';

const TARGETS = {
  yardstick: { part: 'tully', work: 'Tully 2, FSSH: share of the C yardstick', least: 0.6 },
  tully: { part: 'tully', work: 'Tully 2, FSSH: times QC Lab', least: 180 },
  spinBosonEhrenfest: { part: 'baths', work: 'Spin-boson, Ehrenfest: times QC Lab', least: 50 },
  spinBosonFssh: { part: 'baths', work: 'Spin-boson, FSSH: times QC Lab', least: 50 },
  fmo: { part: 'baths', work: 'FMO, FSSH: times QC Lab', least: 20 },
  so2: { part: 'wide', work: 'SO2 with spin-orbit coupling: times the C yardstick', least: 2 },
  synthetic27: { part: 'wide', work: '27 states, 100 modes: times the C yardstick', least: 1 },
  synthetic80: { part: 'wide', work: '80 states, 200 modes: times the C yardstick', least: 1 },
  wideReference: { part: 'wide', work: 'The reference on those: least share of the yardstick', least: 0.1 },
  wideReady: { part: 'wide', work: 'Those, ready to step with a cold cache: most seconds', most: 5 },
  wideMemory: { part: 'wide', work: 'Those, whole process: most GB', most: 1.5 },
  stretch: { part: 'sampling', work: 'Stretch move: times emcee', least: 20 },
  delta: { part: 'diffraction', work: 'Diffraction, delta: times BIGR', least: 20 },
  normal: { part: 'diffraction', work: 'Diffraction, normal: times BIGR', least: 1000 },
  webgpuCores: { part: 'cores', work: 'Two cores against one, shaders', least: 1.8 },
  cpuCores: { part: 'cores', work: 'Two cores against one, reference', least: 1.8 },
  sweep: { part: 'sweep', work: 'Uneven sweep: share of the uniform speed', least: 0.8 },
  startup: { part: 'startup', work: '100 trajectories, whole process: seconds', most: 0.5 },
};

/** `recorded` says that the peer's rate is an old one, and not of this run. */
export function record(target, value, recorded = false) {
  process.send?.({ target, value, recorded });
}

/** To three digits. */
export function shown(value) {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function targetTable(figures, parts) {
  const rows = Object.entries(TARGETS)
    .filter(([, { part }]) => parts.includes(part))
    .map(([key, { work, least, most }]) => {
      const figure = figures.find(({ target }) => target === key);
      const wanted = least ? `at least ${shown(least)}` : `under ${shown(most)}`;
      if (!figure) return [work, '', wanted, 'not measured'];
      const verdict = (least ? figure.value >= least : figure.value < most) ? 'met' : 'missed';
      return [work, shown(figure.value), wanted, verdict + (figure.recorded ? ', by a recorded rate' : '')];
    });
  return rows.length > 0
    ? formatTable([['', 'measured', 'wanted', ''], ...rows])
    : 'These benchmarks have none.';
}
