// Times one job in a process of its own, for `runAlone`. `warmUp` holds the changes for an untimed run before it.
import { run } from '../dist/src/index.js';
import { timed } from './timing.js';

const { job, options, warmUp } = JSON.parse(process.argv[2]);
if (warmUp) await run({ ...job, ...warmUp }, options);

let runningBytes = 0;
const onProgress = () => (runningBytes = Math.max(runningBytes, process.memoryUsage.rss()));
const { value, seconds, wall } = await timed(() => run(job, { ...options, onProgress }));
const peakBytes = 1024 * process.resourceUsage().maxRSS;
const { timing, points } = value;
console.log(JSON.stringify({ seconds, wall, runningBytes, peakBytes, timing, point: points[0] }));
