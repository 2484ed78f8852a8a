// A process of its own, which is told "+pid" and "-pid" as programs start and end. Its input closes however hopswarm
// ends, by SIGKILL too. It then ends the programs that are left, and removes the scratch folder in its argument.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { GRACE_MILLISECONDS, signalGroup } from './process-groups.js';

const POLL_MILLISECONDS = 20;

const running = new Set<number>();
for await (const line of createInterface({ input: process.stdin })) {
  const pid = Number(line.slice(1));
  if (line.startsWith('+')) running.add(pid);
  else running.delete(pid);
}
let left = [...running].filter((pid) => signalGroup(pid, 'SIGTERM'));
for (let waited = 0; left.length > 0 && waited < GRACE_MILLISECONDS; waited += POLL_MILLISECONDS) {
  await sleep(POLL_MILLISECONDS);
  left = left.filter((pid) => signalGroup(pid, 0));
}
for (const pid of left) signalGroup(pid, 'SIGKILL');
rmSync(process.argv[2], { recursive: true, force: true, maxRetries: 3 });
