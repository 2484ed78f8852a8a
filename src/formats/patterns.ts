// Time-resolved diffraction as a table: the Legendre coefficients b_L of each ring, or its intensity by angle.
import { Columns, type UnitKeys } from './columns.js';

export interface Reading {
  /** L, or the angle in radians. */
  at: number;
  value: number;
  variance: number;
}

export interface Patterns {
  by: 'order' | 'angle';
  /** In Å⁻¹ and ps. */
  q: number[];
  times: number[];
  /** [q][time], without the missing values. */
  readings: Reading[][][];
}

/** The distinct values, rising, and the place of each value among them. */
function grouped(values: readonly number[]): [distinct: number[], places: number[]] {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  const places = new Map(distinct.map((value, n) => [value, n]));
  return [distinct, values.map((value) => places.get(value) ?? 0)];
}

export function readPatterns(path: string, units?: UnitKeys): Patterns {
  const columns = new Columns(
    path,
    'time_ps, q, L, b and sigma, or else time_ps, q, angle_deg, intensity and sigma',
    units,
  );
  const by = columns.has('angle') ? 'angle' : 'order';
  const [q, rings] = grouped(columns.keys(['q'], 'q'));
  const [times, frames] = grouped(columns.keys(['time', 't'], 'time'));
  const at = by === 'angle' ? columns.keys(['angle'], 'angle') : columns.keys(['l']);
  const variances = columns.variances();
  if (q[0] < 0) columns.fail(rings.indexOf(0), 'q must be 0 or more');
  const readings = q.map(() => times.map((): Reading[] => []));
  columns.values(by === 'angle' ? ['intensity', 'i'] : ['b']).forEach((value, line) => {
    const [variance, ring] = [variances[line], readings[rings[line]][frames[line]]];
    if (Number.isNaN(value + variance)) return;
    if (variance <= 0) columns.fail(line, 'the error must be positive');
    if (by === 'order' && (at[line] % 2 !== 0 || at[line] < 0))
      columns.fail(line, `L is ${at[line]}, and a diffraction pattern has even L only`);
    if (by === 'order' && ring.some((other) => other.at === at[line]))
      columns.fail(line, `L = ${at[line]} has a value at this time and q already`);
    ring.push({ at: at[line], value, variance });
  });
  return { by, q, times, readings };
}
