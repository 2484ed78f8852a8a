// The reference halves of the kernels of test/ensemble/table.test.ts.
import { Status } from '#src/ensemble/fields.js';

const ring = ({ gain }, data) => ({
  start(row, stream) {
    row.word = 2 ** 32 - 1 - stream.row;
    row.value = stream.row;
  },
  step(row, _, peers) {
    const { index, rows } = peers;
    if (row.step % 2 === index % 2)
      row.value += peers.column('value')[(index + 1) % rows] + data[index] + gain;
    row.step++;
  },
  measure: (row) => [row.value, row.step],
});

const ENDS = { 4: Status.unfinished, 5: Status.failed, 1000: Status.unfinished };

const leaves = () => ({
  start: (row, stream) => (row.value = stream.row % 7),
  step(row, stream) {
    if (++row.step > stream.row % 3) row.status = ENDS[stream.row] ?? Status.finished;
  },
  measure: (row) => [row.value],
});

export function createKernel(name, settings, data) {
  return { ring, leaves }[name](settings, data);
}
