import { execFileSync, spawn } from 'node:child_process';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, [controllerPort, nodePort]) {
  const { username } = userInfo();
  return `ClusterName=hopswarm
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser=${username}
SlurmdUser=${username}
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=other Nodes=node State=UP
`;
}

/** A cluster of one node, on loopback. `env` points Slurm's commands at it. */
export async function startSlurm() {
  // The daemons bind to the address of the host's name, and this cluster has no authentication.
  const addresses = await lookup(hostname(), { all: true, family: 4 });
  if (addresses.some(({ address }) => address !== '127.0.0.1'))
    throw new Error(`${hostname()} must resolve to 127.0.0.1 alone, or Slurm would listen beyond loopback`);
  const folder = mkdtempSync(join(tmpdir(), 'hopswarm-slurm-'));
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  const ports = await freePorts(2);
  writeFileSync(env.SLURM_CONF, configuration(folder, ports));
  const options = { env: { ...process.env, ...env, PATH: `${process.env.PATH}:/usr/sbin` } };
  const call = (command, ...args) =>
    execFileSync(command, args, { ...options, encoding: 'utf8', stdio: 'pipe' }).trim();
  // Fails here if Slurm is not installed.
  call('slurmctld', '-V');
  const daemons = [
    spawn('slurmctld', ['-D'], { ...options, stdio: 'ignore' }),
    spawn('slurmd', ['-D', '-N', 'node'], { ...options, stdio: 'ignore' }),
  ];
  const ended = Promise.all(daemons.map((daemon) => once(daemon, 'exit')));
  const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 100 });
  const drained = () => until(() => call('squeue', '--noheader') === '');
  const stop = async () => {
    try {
      call('scancel', '--me');
      await drained();
    } finally {
      for (const daemon of daemons) daemon.kill();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    }
  };
  try {
    await until(() => call('sinfo', '--noheader', '--format=%T') === 'idle');
  } catch (error) {
    const logs = ['slurmctld', 'slurmd'].map((name) =>
      readFileSync(join(folder, `${name}.log`), { encoding: 'utf8', flag: 'a+' }),
    );
    await stop().catch(() => undefined);
    throw new Error(`Slurm did not start:\n${logs.join('\n')}`, { cause: error });
  }
  return { env, ports, call, until, drained, stop };
}
