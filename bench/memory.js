// Runs the given number of short trajectories on the shaders, and prints this process's peak memory in MB.
import { run } from '../dist/src/index.js';
import { JOB } from './contenders.js';

await run({ ...JOB, timestep: 10, trajectories: Number(process.argv[2]) }, { backend: 'webgpu' });
console.log((process.resourceUsage().maxRSS * 1024) / 1e6);
