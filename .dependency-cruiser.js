// The layers of docs/architecture.md. `npm run lint` checks them. Imports of types count too.

/** A folder may import only from those below it. */
const LAYERS = [
  'src/cli/',
  'src/index\\.ts',
  'src/tasks/',
  'src/job/',
  'src/report/',
  'fallback/',
  'src/initial/',
  'src/engines/',
  'src/models/',
  'src/gpu/',
  'src/ensemble/',
  'src/formats/',
  'src/expression/',
  'src/numerics/',
  'src/(errors|lazy|limits|text)\\.ts',
].map((path) => `^${path}`);

/** The table of tasks loads each when a job names it, and `run` has the types of all. */
const TASK_TABLE = '^src/job/(tasks|run)\\.ts';

const forbidden = [
  { name: 'no-cycles', from: {}, to: { circular: true } },
  ...LAYERS.slice(1).map((path, n) => ({
    name: 'imports-point-down',
    from: { path, pathNot: TASK_TABLE },
    to: { path: LAYERS.slice(0, n + 1) },
  })),
  { name: 'imports-point-down', from: { path: TASK_TABLE }, to: { path: LAYERS.slice(0, 2) } },
  {
    name: 'tasks-load-lazily',
    from: { path: TASK_TABLE },
    to: { path: '^src/tasks/', dependencyTypesNot: ['dynamic-import', 'type-only'] },
  },
  { name: 'every-folder-has-a-layer', from: { path: '^src/', pathNot: LAYERS }, to: {} },
  {
    // Dynamics draws its starts from a Markov chain, and diffraction samples a posterior.
    name: 'tasks-share-only-sampling',
    from: { path: '^src/tasks/([^/]+)/' },
    to: { path: '^src/tasks/', pathNot: ['^src/tasks/$1/', '^src/tasks/sample/'] },
  },
  {
    name: 'the-reference-is-a-backend',
    from: { path: '^src/', pathNot: '^src/job/backends\\.ts' },
    to: { path: '^fallback/' },
  },
  {
    name: 'backends-know-no-files',
    from: { path: '^(fallback|src/gpu)/' },
    to: { path: '^src/formats/' },
  },
];

export default {
  forbidden: forbidden.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    tsPreCompilationDeps: true,
    includeOnly: '^(src|fallback)/',
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
