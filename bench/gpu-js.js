// The algorithm of yardstick.c as a gpu.js kernel.
import gpuJs from 'gpu.js';

const STEPS = 1000;

/** Returns 1 if the trajectory ends on the upper state. gpu.js compiles this function from its text. */
function trajectory() {
  const dt = 1.4;
  const mass = 2000;
  let x = -10;
  let p = 30;
  let side = -1;
  let force = 0;
  let population = 1;
  let lastCoupling = 0.015 * Math.exp(-6);
  let lastZ = -0.025;
  const size = Math.sqrt(lastCoupling * lastCoupling + lastZ * lastZ);
  let bx = -lastCoupling / size;
  let by = 0;
  let bz = -lastZ / size;
  for (let step = 0; step < this.constants.steps; step++) {
    p += 0.5 * dt * force;
    x += (dt * p) / mass;
    const well = 0.1 * Math.exp(-0.28 * x * x);
    const coupling = 0.015 * Math.exp(-0.06 * x * x);
    const z = -0.5 * (0.05 - well);
    const meanSlope = 0.28 * x * well;
    const halfGap = Math.sqrt(z * z + coupling * coupling);

    // The Bloch vector turns about the midpoint Hamiltonian.
    const hx = 0.5 * (lastCoupling + coupling);
    const hz = 0.5 * (lastZ + z);
    const field = Math.sqrt(hx * hx + hz * hz);
    const kx = hx / field;
    const kz = hz / field;
    const sin = Math.sin(2 * field * dt);
    const cos = Math.sqrt(1 - sin * sin);
    const along = (kx * bx + kz * bz) * (1 - cos);
    const across = kz * bx - kx * bz;
    bx = bx * cos - kz * by * sin + kx * along;
    bz = bz * cos + kx * by * sin + kz * along;
    by = by * cos + across * sin;
    lastCoupling = coupling;
    lastZ = z;

    const gapSlope = (-z * meanSlope - 0.12 * x * coupling * coupling) / halfGap;
    p -= 0.5 * dt * (meanSlope + side * gapSlope);
    let now = 0.5 * (1 + (side * (bx * coupling + bz * z)) / halfGap);
    const left = p * p + 4 * mass * side * halfGap;
    if (Math.random() * population < population - now && left > 0) {
      side = -side;
      p = Math.sqrt(left);
      now = 1 - now;
    }
    population = now;
    force = -(meanSlope + side * gapSlope);
  }
  return 0.5 * (side + 1);
}

export function createSwarm(trajectories) {
  const settings = { output: [trajectories], constants: { steps: STEPS }, randomSeed: 1 };
  const kernel = new gpuJs.GPU({ mode: 'webasm' }).createKernel(trajectory, settings);
  return () => {
    const upper = kernel().reduce((sum, ended) => sum + ended) / trajectories;
    if (kernel.kernel.fallbackReason)
      throw new Error(`gpu.js left WebAssembly: ${kernel.kernel.fallbackReason}`);
    return { steps: STEPS * trajectories, upper, trajectories };
  };
}
