/** What a kernel is built with, unless a part says otherwise. The shaders have each as a constant of this name. */
export const DEFAULT_FLAGS = {
  STATES: 1,
  TWO_STATES: false,
  /** Those that a row steps: the model's own, then one for each group of a bath. */
  COORDINATES: 1,
  OWN_COORDINATES: 1,
  /** Those of its own that results show: all, or a ring polymer's centroids. */
  SHOWN_COORDINATES: 1,
  BOUNDED_COORDINATES: 0,
  STOPS_BY_FORMULA: false,
  /** A field or a constraint may fail a row, through its column `undefined`. */
  MAY_BE_UNDEFINED: false,

  /** The energies are a provider's. No shader runs such a kernel. */
  PROVIDED: false,

  BATH: false,
  GROUPS: 0,
  GROUP_MODES: 0,
  FORECAST: 0,
  BATH_DATA: 0,

  GAUSSIAN: false,
  LISTED: false,
  /** The configurations are followed by a state for each. */
  LISTED_STATES: false,
  HAS_NORMAL_MODES: false,
  NORMAL_MODES: 0,
  START_DATA: 0,
  DIABATIC_START: false,
  /** The states' signs are set by those at the mean start. */
  ALIGNED: false,

  /** The row keeps where it began, for a formula. */
  KEEPS_START: false,

  BEAM: false,
  BEAM_IN_SPACE: false,
  DIATOMIC: false,
  FIRST_ATOM: 0,
  SECOND_ATOM: 0,
  CURVE_DATA: 0,
  CURVE_POINTS: 0,
  PHASES: 0,
  LANGER: false,
  QUANTISES: false,

  FIELD: false,
  CONSTRAINED: false,
  CONSTRAINTS: 0,
  PERIODIC: false,
  CELL_AXES: 1,

  HAS_ACTIVE_STATE: false,
  /** The row's states are the diabatic ones. */
  DIABATIC: false,
  INTERPOLATES: false,
  VECTOR_COUPLINGS: false,
  OVERLAP_COUPLINGS: false,
  RUNGE_KUTTA: false,
  SUBSTEPS: 1,

  CUMULATIVE: true,
  POISSON: false,
  GIVEN_THRESHOLDS: 0,
  FORCES_HOPS: false,
  /** See `step_until_due` in switches.wgsl. */
  EAGER: false,
  ALONG_COUPLING: false,
  ALONG_GRADIENT_DIFFERENCE: false,
  REVERSES_FRUSTRATED: false,
  HOPS_UPWARD: true,
  DECOHERES: false,
  DAMPS: false,
  COLLAPSES_AT_ATTEMPTS: false,
  FOCUSED: false,

  /** Rows have the column `weight`. */
  WEIGHTED: false,
  SPAWNS: false,
  LEAVES: 1,
  LEVELS: 0,
  COPIES: 1,
  TREE_DATA: 0,

  RING_POLYMER: false,
  LANGEVIN: false,
  CHAINED: false,
  CHAIN_LINKS: 0,
  CHAIN_CYCLES: 0,
  SUZUKI_WEIGHTS: 0,
  REMOVES_MOTION: false,
  REMOVES_TRANSLATION: false,
  REMOVES_ROTATION: false,

  SCATTERING_COORDINATE: 0,
  SCATTERS_POPULATIONS: false,
  /** A measurement needs the kinetic and potential energies of a bath apart. */
  SEES_MODES: false,
  MOST_BINS: 0,
  RECORDS: false,
  MOST_EVENTS: 0,
};

export type Flags = typeof DEFAULT_FLAGS;
