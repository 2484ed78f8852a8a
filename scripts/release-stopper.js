// Loaded into a run by record-release.js. It presses Ctrl-C once a checkpoint has come as far as STOP_AT says.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { point = 0, frame, step } = JSON.parse(process.env.STOP_AT);

/** The last batch of these jobs is a few rows, so that a stopped one is small and comes after a finished one. */
const FEW_ROWS = 8;

function isFarEnough({ entries, points, chain }) {
  if (step !== undefined) return points.length === point && chain?.position.step >= step;
  const flight = entries?.[point].standing?.flight;
  return flight?.rows <= FEW_ROWS && flight.frame >= frame;
}

// Before its first frame, a batch is saved only between dispatches. A fast clock keeps them to one round each.
if (frame === 0) {
  const now = performance.now.bind(performance);
  performance.now = () => 1e4 * now();
}

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  renameSync(from, to);
  if (!to.endsWith('checkpoint.bin')) return;
  const header = fs.readFileSync(to, 'utf8').split('\n')[1];
  if (isFarEnough(JSON.parse(header).state)) process.emit('SIGINT', 'SIGINT');
};
syncBuiltinESMExports();
