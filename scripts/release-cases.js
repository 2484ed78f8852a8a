// What record-release.js has a release do, besides running the jobs of test/fixtures/releases/jobs.json.
// Each entry below is named for its job there, unless it has a `job`. `set` changes keys of that job.

/** A block of 256 trajectories has ended, and four more are under way. */
const midBatch = (trajectories = 260) => ({ set: { trajectories }, at: { frame: 2 } });
const inWarmup = { set: { walkers: 8 }, at: { step: 50 } };
const sampling = { set: { walkers: 8, thin: 5 }, at: { step: 130 } };

/** Runs that are stopped by Ctrl-C, and then resumed on the reference. */
export const STOPPED = {
  'dynamics-fssh-all-observables': midBatch(),
  'dynamics-fssh-formulas': midBatch(),
  'dynamics-fssh-record': midBatch(),
  'dynamics-afssh': midBatch(),
  'dynamics-even-sampling': midBatch(18),
  'dynamics-lzbl': midBatch(),
  'dynamics-mash-weighted': midBatch(),
  'dynamics-multistate-mash': midBatch(),
  'dynamics-ehrenfest': midBatch(),
  'dynamics-spin-mapping': midBatch(),
  'dynamics-bath-energy-based': midBatch(),
  'dynamics-langevin': midBatch(),
  'dynamics-nose-hoover': midBatch(),
  'dynamics-rpmd': midBatch(),
  'dynamics-trpmd-sample': midBatch(),
  'dynamics-beam-diatomic': { set: { trajectories: 260 }, at: { frame: 0 } },
  'dynamics-methods-list': {
    set: { method: ['exact', 'fssh'], trajectories: 260 },
    at: { point: 1, frame: 1 },
  },
  'ani-lzbl': { at: { frame: 1 } },
  'engine-lzbl': { set: { trajectories: 2 }, at: { frame: 1 } },
  'engine-fssh-overlaps': { set: { trajectories: 2 }, at: { frame: 1 } },
  'engine-afssh': { set: { trajectories: 2 }, at: { frame: 1 } },
  'nbra-fssh': { set: { trajectories: 132, 'until.steps': 200, every: '50 fs' }, at: { frame: 0 } },
  'nbra-dish': midBatch(132),
  'sample-stretch': sampling,
  'sample-differential-evolution-tempering': sampling,
  'sample-metropolis-tempering': inWarmup,
  'sample-polymer-metropolis': sampling,
  'sample-polymer-hmc': sampling,
  'sample-hmc': inWarmup,
  'sample-atoms-single': sampling,
  'sample-atoms-gaussian': inWarmup,
  'sample-stretch-options': { set: { walkers: 8 }, at: { point: 1, step: 130 } },
  'sample-hmc-tempering': { ...sampling, backend: 'webgpu' },
  'diffraction-normal': { set: { walkers: 8, thin: 2 }, at: { step: 30 } },
};

/** Finished runs that are resumed on the reference, with the changes in `to`. */
export const EXTENDED = {
  'more-trajectories': {
    job: 'dynamics-mash',
    set: { trajectories: 260 },
    backend: 'webgpu',
    to: { trajectories: 300 },
  },
  'more-steps': { job: 'sample-metropolis', set: sampling.set, backend: 'webgpu', to: { steps: 80 } },
  'evaluated-again': { job: 'engine-optimise' },
};

/** Runs in two shards, which are then merged. */
export const SHARDED = {
  'dynamics-shards': { job: 'dynamics-fssh-scattering-sweep', set: { trajectories: 260 } },
  'nbra-shards': { job: 'nbra-msdm', set: { trajectories: 132 }, readsFiles: true },
  'sample-shards': { job: 'sample-stretch-options', set: { walkers: 8, thin: 10 } },
};

/** Results that are drawn again, each with the files that other jobs read. */
export const FINISHED = {
  'dynamics-beam-one-coordinate': [],
  'dynamics-defaults-additions': [],
  'exact-series': [],
  'molecule-lvc': ['trajectory_0.h5'],
  'sample-model': ['chain.h5'],
  'diffraction-delta': ['coefficients.csv'],
  'nbra-msdm': [],
  'surface-along': [],
  'engine-surface': [],
  'molecule-optimise': [],
  'molecule-frequencies': ['frequencies.molden', 'frequencies.json'],
  'molecule-window': ['initial-conditions.json'],
};

const COMPUTE = '--backend cpu --threads 1 --batch-size 256 --checkpoint-every 5 --json';

/** In turn, in one folder. The exit status, the fields of the JSON and its `job` are recorded. */
export const COMMANDS = [
  '--version',
  `run dynamics-mash.json --set seed=2 --set method=fssh --set every= --out out/run ${COMPUTE}`,
  'run dynamics-mash.json --out out/run',
  `run dynamics-mash.json --out out/run --force ${COMPUTE}`,
  `run dynamics-mash.json --out out/run --resume --set trajectories=30 ${COMPUTE}`,
  `run dynamics-mash.json --out out/parts --shard 0/1 ${COMPUTE}`,
  'merge out/parts --out out/parts --force --json',
  'report out/parts --out out/page --force',
  'report stored/molecule-lvc/trajectory_0.h5 --out out/populations',
  'run dynamics-mash.json --json',
  'run dynamics-mash.json --set sead=1 --json',
  'run absent.json --json',
  `scatter tully1 --method mash --momentum 20:30:10 --position -4 --box 3 --timestep 20 --trajectories 8 --seed 1 --out out/scatter ${COMPUTE}`,
  `scatter tully2 --method ehrenfest --momentum 40,50 --seed 1 ${COMPUTE}`,
  `scatter tully1 --momentum 30 --seed 1 --set until.maxSteps=1 ${COMPUTE}`,
  `surface pyrazine --coordinate q6a --from -1 --to 1 --points 3 --through 0.5,0,0,0 --out out/surface ${COMPUTE}`,
  `submit dynamics-mash.json --shards 2 --out out/submit --partition short --time 2:00:00 --gpus 1 --gres gpu:1 --sbatch=--account=chem --set seed=2 --dry-run ${COMPUTE}`,
  'verify dynamics-langevin.json --set seed=2 --threads 1 --batch-size 256 --json',
  'models tully1 --json',
  'models table --json',
  'doctor --quick --json',
].map((line) => line.split(' '));

const amplitudes = {
  real: [
    [0.6, 0],
    [1, 0],
  ],
  imaginary: [
    [0, 0.8],
    [0, 0],
  ],
};
const energies = [
  [0, 0.1],
  [0, 0.12],
  [0.01, 0.09],
  [0, 0.13],
];
const swap = [
  [0, 1],
  [1, 0],
];
const nuclei = { momentum: [[20], [18]], mass: [2000], hamiltonian: energies.slice(0, 2) };
const bond = { name: 'morse', depth: 0.1744, range: 1.028, equilibrium: 1.401 };

/** A function of the library, and its arguments. */
export const CALLS = [
  ['defineModel', { coordinates: ['x'], mass: '1 u', parameters: { k: '1 eV' }, potential: [['k * x^2']] }],
  ['activePopulations', [0, 1, 1], 2],
  ['densityMatrix', amplitudes],
  ['densityMatrix', amplitudes, [swap, swap]],
  ['energyStatistics', { ...nuclei, state: amplitudes }],
  ['energyStatistics', { ...nuclei, state: [0, 1] }],
  ['scatteringProbabilities', { position: [-6, 0, 7], active: [0, 0, 1], states: 2, bounds: [-5, 5] }],
  ['readEnergies', { directory: 'inputs/plain', prefix: 'Hvib_', first: 1, last: 3 }, [0, 2]],
  ['energyGaps', energies],
  ['decoherenceTimes', [energies], { starts: [0, 1], steps: 3 }],
  [
    'decoherenceRates',
    [
      [1e10, 40],
      [40, 1e10],
    ],
  ],
  [
    'quantiseDiatomic',
    { name: 'diatomic', bond, masses: ['1.008 u', '1.008 u'] },
    [
      {
        positions: [
          [0, 0, 0],
          [0, 0, 1.6],
        ],
        velocities: [
          [0.002, 0, 0],
          [0, 0, 0.005],
        ],
      },
    ],
    {
      langer: true,
      cell: {
        vectors: [
          [9, 0, 0],
          [0, 9, 0],
          [0, 0, 9],
        ],
      },
    },
  ],
];
