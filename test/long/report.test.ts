import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hopswarm, scratchFolder } from '../support/cli.js';
import { written } from '../support/molecules.js';

function mlatom(states) {
  const molecule = { atoms: [{ atomic_number: 1, xyz_coordinates: [0, 0, 0] }] };
  return JSON.stringify({
    steps: states.map((state, n) => ({ time: n / 4, current_state: state, molecule })),
  });
}

test('hopswarm report counts those of MLatom that failed, and replaces nothing', () => {
  const folder = scratchFolder();
  [
    [1, 1, 0],
    [1, 0, 0],
    [1, 1, 1],
    [1, 0],
  ].forEach((states, n) => written(`traj${n}.json`, mlatom(states), folder));
  written('ic.json', '{"molecules": []}', folder);
  const { stdout, stderr } = hopswarm(['report', folder]);
  expect(stdout, stderr).toContain('3 completed, 1 failed before 0.5 fs');
  expect(stderr).toContain('traj3.json');
  const shares = '0.000 0.0 1.0\n0.250 0.5 0.5\n0.500 0.6666666666666666 0.3333333333333333\n';
  expect(readFileSync(join(folder, 'pop.txt'), 'utf8')).toBe(shares);
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('<svg');
  rmSync(join(folder, 'traj0.json'));
  expect(hopswarm(['report', folder]).status).toBe(2);
  expect(readFileSync(join(folder, 'pop.txt'), 'utf8')).toBe(shares);
});

test('hopswarm report warns of a log that may be cut, and not of the other files beside it', () => {
  const folder = scratchFolder();
  written('input.yaml', 'seed: 7', folder);
  written('traj-0.yaml', 'logfiles:\n- log_0.yaml\nnlogs: 1\nweight: 1.0\n', folder);
  written('log_0.yaml', '- active: 0\n  time: 0.0\n- active: 1\n  time: 1', folder);
  const { status, stderr } = hopswarm(['report', folder]);
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/log_0.yaml ends in a number with no line end.*its last line\.$/m);
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('may be cut short');
});
