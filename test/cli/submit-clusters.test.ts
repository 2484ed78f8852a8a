// Stand-ins for Slurm's commands note their arguments.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { submit } from '#src/cli/submit.js';
import { scratchFolder } from '../support/cli.js';
import { linesOf } from '../support/engines.js';
import { TULLY2_JOB } from '../support/models.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.skipIf(process.platform === 'win32')(
  'submit looks for its jobs on the cluster that it sent them to',
  async () => {
    const folder = scratchFolder();
    const [job, calls] = [join(folder, 'job.json'), join(folder, 'calls')];
    const answers = {
      sbatch: 'echo "7;far"',
      squeue: 'echo "CLUSTER: far"; case "$*" in *-merge*) echo "8 N/A";; *) echo "7 0";; esac',
      scancel: '',
    };
    for (const [name, answer] of Object.entries(answers))
      writeFileSync(join(folder, name), `#!/bin/sh\necho ${name} "$@" >> '${calls}'\n${answer}\n`, {
        mode: 0o755,
      });
    writeFileSync(job, JSON.stringify({ ...TULLY2_JOB, trajectories: 600 }));
    vi.stubEnv('PATH', `${folder}${delimiter}${process.env.PATH}`);
    vi.spyOn(console, 'log').mockImplementation(() => undefined);
    const send = (...sbatch) => submit(job, { backend: 'auto', shards: 2, out: join(folder, 'out'), sbatch });

    await expect(send('--clusters=near,far')).rejects.toThrow(/name one cluster/);
    await send('--clusters=far');
    await send('-Mfar');
    await expect(send()).rejects.toThrow(/still has jobs on far/);
    const asked = linesOf(calls).filter((line) => !line.startsWith('sbatch'));
    expect(asked.filter((line) => !line.includes('--clusters=far'))).toEqual([]);
    expect(asked).toContain('scancel --clusters=far 8');
  },
);
