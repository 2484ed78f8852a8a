// Writes series of Hamiltonians as Libra does.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';

/** `body` is a typed array or a Buffer, with the elements as the file is to have them. */
export function npy(type, shape, body, fortran = false) {
  const lengths = shape.map((length) => `${length},`).join(' ');
  const header = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${lengths}), }\n`;
  const start = Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1');
  return Buffer.concat([start, Buffer.from(body.buffer, body.byteOffset, body.byteLength)]);
}

/** As scipy.sparse.save_npz does. */
export function sparseNpz(matrix, format = 'csc') {
  const [data, indices, lines, indptr] = [[], [], [], [0]];
  for (let line = 0; line < matrix.length; line++) {
    for (let k = 0; k < matrix.length; k++) {
      const value = format === 'csc' ? matrix[k][line] : matrix[line][k];
      if (value === 0) continue;
      data.push(value);
      indices.push(k);
      lines.push(line);
    }
    indptr.push(data.length);
  }
  const whole = (values) => npy('<i4', [values.length], Int32Array.from(values));
  const arrays = {
    'format.npy': npy('|S3', [], Buffer.from(format)),
    'shape.npy': whole([matrix.length, matrix.length]),
    'data.npy': npy('<f8', [data.length], Float64Array.from(data)),
    ...(format === 'coo'
      ? { 'row.npy': whole(lines), 'col.npy': whole(indices) }
      : { 'indices.npy': whole(indices), 'indptr.npy': whole(indptr) }),
  };
  return zipSync(arrays, { level: 0 });
}

export const square = (n, element) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => element(i, j)));

export const diagonal = (energies) => square(energies.length, (i, j) => (i === j ? energies[i] : 0));

/** The overlap that moves the share sin² angle of state a to state b. */
export function rotation(n, a, b, angle) {
  const matrix = diagonal(Array(n).fill(1));
  matrix[a][a] = matrix[b][b] = Math.cos(angle);
  [matrix[a][b], matrix[b][a]] = [Math.sin(angle), -Math.sin(angle)];
  return matrix;
}

/** `step(n)` gives the matrices `re`, and perhaps `im` and `overlap`. Returns the job's `hamiltonians`. */
export function writeSeries(directory, count, step, { first = 0, sparse = false, prefix = 'Hvib_' } = {}) {
  const write = (name, matrix) => {
    if (matrix && sparse) writeFileSync(join(directory, `${name}.npz`), sparseNpz(matrix));
    else if (matrix)
      writeFileSync(join(directory, name), matrix.map((row) => `${row.join('  ')}\n`).join(''));
  };
  for (let n = 0; n < count; n++) {
    const { re, im, overlap } = step(n);
    write(`${prefix}${first + n}_re`, re);
    write(`${prefix}${first + n}_im`, im);
    write(`St_${first + n}_re`, overlap);
  }
  return { directory };
}

/** A step of a ladder of states that wobble, each coupled to those within `reach` of it. */
export function ladder(states, reach = 1) {
  const coupling = (n, low, high) => (0.004 * Math.cos(0.3 * n + low)) / (high - low);
  return (n) => ({
    re: diagonal(Array.from({ length: states }, (_, i) => 0.001 * i + 0.0004 * Math.sin(0.5 * n + i * i))),
    im: square(states, (i, j) =>
      i === j || Math.abs(i - j) > reach ? 0 : i < j ? coupling(n, i, j) : -coupling(n, j, i),
    ),
  });
}
