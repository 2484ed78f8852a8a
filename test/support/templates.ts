// Seeded templates with spin-orbit coupling, and their Hamiltonians built directly in the Ms basis.
import seedrandom from 'seedrandom';
import { readLvcModel } from '#src/job/model/lvc.js';
import { compiledElements, matrixAt } from '#src/models/matrix/evaluate.js';
import { inMsBasis } from '#src/models/spin-basis.js';
import { square, times } from '#src/numerics/numbers.js';
import { scratchFolder } from './cli.js';
import { written } from './molecules.js';

export const frequencyOf = (k) => 0.002 + 0.0001 * k;

/** Every coordinate of a row of atoms is a mode. */
function v0Text(modes) {
  const size = 3 * Math.ceil(modes / 3);
  return [
    'Geometry',
    ...times(size / 3, (atom) => `C 6.0 0.0 0.0 ${2 * atom}.0 12.0`),
    'Frequencies',
    times(size, (k) => (k < modes ? frequencyOf(k) : 0)).join(' '),
    'Mass-weighted normal modes',
    ...square(size, (i, j) => Number(i === j)).map((row) => row.join(' ')),
    '',
  ].join('\n');
}

/** `blocks` may have "; " for a line end. */
export function templateFile(counts, blocks, modes = 3) {
  const folder = scratchFolder();
  written('V0.txt', v0Text(modes), folder);
  return written('LVC.template', `V0.txt\n${counts.join(' ')}\n${blocks.replaceAll('; ', '\n')}\n`, folder);
}

export function coupledModel(counts, blocks, modes = 3) {
  return readLvcModel({ file: templateFile(counts, blocks, modes), spinOrbit: true });
}

/** Entries are [real, imaginary]. */
export function matrixBlocks(name, matrix, digits = 17) {
  const rows = (part) =>
    matrix.map((row) => row.map((entry) => entry[part].toExponential(digits - 1)).join(' '));
  return [`${name} R`, ...rows(0), `${name} I`, ...rows(1)].join('\n');
}

function statesOf(counts) {
  return counts.flatMap((count, twiceSpin) =>
    times((twiceSpin + 1) * count, (at) => ({
      twiceSpin,
      component: Math.floor(at / count),
      number: at % count,
    })),
  );
}

/** What time reversal makes of a component: the index of its image, and its sign. */
export const CONVENTIONS = {
  'Condon and Shortley': ({ twiceSpin, component }) => [
    twiceSpin - component,
    (-1) ** (twiceSpin - component),
  ],
  'no signs': ({ twiceSpin, component }) => [twiceSpin - component, 1],
  'a sign for each multiplet': ({ twiceSpin, component }) => [
    twiceSpin - component,
    (-1) ** (twiceSpin / 2 + component),
  ],
  'real components': ({ component }) => [component, 1],
  'imaginary components': ({ twiceSpin, component }) => [component, twiceSpin > 0 ? -1 : 1],
};

/** Hermitian, and unchanged by time reversal if there is a convention for that. */
export function randomCoupling(counts, random, convention, size = 1e-3) {
  const states = statesOf(counts);
  const drawn = square(states.length, () => times(2, () => size * (random() - 0.5)));
  const hermitian = square(states.length, (i, j) => [
    drawn[i][j][0] + drawn[j][i][0],
    drawn[i][j][1] - drawn[j][i][1],
  ]);
  if (!convention) return hermitian;
  const images = states.map((state, i) => {
    const [component, sign] = convention(state);
    return { at: i + (component - state.component) * counts[state.twiceSpin], sign };
  });
  return square(states.length, (i, j) => {
    const [sign, image] = [images[i].sign * images[j].sign, hermitian[images[i].at][images[j].at]];
    return [hermitian[i][j][0] + sign * image[0], hermitian[i][j][1] - sign * image[1]];
  });
}

/** It has every kind of term. `hamiltonian(q)` gives entries as [real, imaginary], and `hamiltonian(q, 0)` those free of spin. */
export function randomTemplate({ counts, convention, seed = 1, modes = 3, digits = 17, more = '' }) {
  const random = seedrandom(String(seed));
  const small = () => 2e-3 * (random() - 0.5);
  const rows = { epsilon: [], eta: [], kappa: [], lambda: [], lambda_soc: [], gamma: [] };
  const terms = [];
  counts.forEach((count, twiceSpin) => {
    for (let n = 0; n < count; n++) {
      for (let m = n; m < count; m++) {
        const add = (block, named, factors, value) => {
          rows[block].push(
            [twiceSpin, ...named, ...factors].map((index) => index + 1).join(' ') + ` ${value}`,
          );
          terms.push({ twiceSpin, n, m, factors, value });
        };
        if (n === m) add('epsilon', [n], [], 0.1 + 5 * small());
        else add('eta', [n, m], [], small());
        for (let k = 0; k < modes; k++)
          add(n === m ? 'kappa' : 'lambda', n === m ? [n] : [n, m], [k], small());
        add('gamma', [n, m], [n % modes, (m + 1) % modes], small() / 10);
      }
    }
  });
  const [soc, slope] = [1e-3, 1e-4].map((size) => randomCoupling(counts, random, convention, size));
  slope.forEach((row, i) =>
    row.slice(0, i + 1).forEach(([real, imaginary], j) => {
      // A row adds to its mirror too, which on the diagonal is the entry itself.
      const printed = (value) => (i === j ? value / 2 : value).toExponential(digits - 1);
      rows.lambda_soc.push(
        `${i + 1} ${j + 1} 2 R ${printed(real)}`,
        `${i + 1} ${j + 1} 2 I ${printed(imaginary)}`,
      );
    }),
  );
  const blocks = Object.entries(rows).map(([name, lines]) => [name, lines.length, ...lines].join('\n'));
  const states = statesOf(counts);
  const hamiltonian = (q, coupled = 1) =>
    square(states.length, (i, j) => {
      const [a, b] = [states[i], states[j]];
      let free = i === j ? q.reduce((total, x, k) => total + (frequencyOf(k) * x * x) / 2, 0) : 0;
      if (a.twiceSpin === b.twiceSpin && a.component === b.component) {
        const [n, m] = [Math.min(a.number, b.number), Math.max(a.number, b.number)];
        for (const term of terms) {
          if (term.twiceSpin === a.twiceSpin && term.n === n && term.m === m)
            free += term.factors.reduce((value, k) => value * q[k], term.value);
        }
      }
      const [real, imaginary] = times(2, (part) => coupled * (soc[i][j][part] + slope[i][j][part] * q[1]));
      return [free + real, imaginary];
    });
  const text = [...blocks, matrixBlocks('SOC', soc, digits), more].join('\n');
  return { file: templateFile(counts, text, modes), hamiltonian, random };
}

/** One matrix of a form in the model's own basis, with entries as [real, imaginary]. */
export function entriesAt(form, x, which = 'hamiltonian', spin = undefined) {
  const values = new Float64Array(form.elements.count + 1);
  compiledElements(form).values(Float64Array.from(x), values);
  const matrix = matrixAt(form[which], values);
  const { real, imaginary } = spin ? inMsBasis(matrix, spin.blocks) : matrix;
  const shared = which === 'dipole' ? 0 : form.offset + values.at(-1);
  const n = form.states;
  return square(n, (i, j) => [real[i * n + j] + (i === j ? shared : 0), imaginary[i * n + j]]);
}
