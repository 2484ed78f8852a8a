// A spring that speaks the JSON-lines protocol. Its argument names a fault for each of some trajectories, and files
// in which it notes its requests and its processes.
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync } from 'node:fs';
import { createInterface } from 'node:readline';

const { faults = {}, calls, pids, onlyWhile, onlyBelow = Infinity } = JSON.parse(process.argv[2]);

for await (const line of createInterface({ input: process.stdin })) {
  const { id, position, trajectory } = JSON.parse(line);
  const [x] = position;
  const isFaulty = (!onlyWhile || existsSync(onlyWhile)) && x < onlyBelow;
  const fault = isFaulty ? faults[trajectory] : undefined;
  console.log(`working on trajectory ${trajectory}`);
  if (fault === 'crash') {
    console.error('out of memory');
    process.exit(3);
  }
  if (fault === 'hang') {
    const helper = spawn('sleep', ['600'], { stdio: 'ignore' });
    appendFileSync(pids, `${process.pid}\n${helper.pid}\n`);
    await new Promise(() => undefined);
  }
  if (calls) appendFileSync(calls, `${trajectory} ${x}\n`);
  const replies = {
    nan: `{"id": ${id}, "energies": [NaN], "gradients": [[0]]}`,
    unconverged: JSON.stringify({ id, failure: 'the SCF did not converge' }),
    stale: JSON.stringify({ id: id - 1, energies: [0], gradients: [[0]] }),
    garbled: "{'energies': [0]}",
  };
  console.log(replies[fault] ?? JSON.stringify({ id, energies: [(x * x) / 2], gradients: [[x]] }));
}
