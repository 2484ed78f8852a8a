// The seeded models and the geometries that test/reference/torchani.json has TorchANI's answers for.

/** N is absent from the molecule, and the networks differ in depth and width. */
const widths = { H: [19, 6], N: [5], C: [7], O: [9, 17, 3] };

export const MODELS = {
  // PyTorch's derivative rounds alpha to f32, which leaves this one as it is.
  celu: { widths, nstates: 3, activation: 'CELU(0.125)' },
  gelu: { widths, activation: 'GELU' },
  silu: { widths, activation: 'SiLU' },
  tanh: { widths, activation: 'Tanh' },
};

export const ELEMENTS = ['O', 'H', 'C', 'H', 'C', 'H', 'O'];

const BENT = [
  [0.1, 1.2, 0.3],
  [0.9, 1.7, 0.1],
  [0, -0.1, -0.2],
  [-0.9, -0.5, 0.3],
  [1.3, -0.8, 0],
  [1.2, -1.8, 0.5],
  [2.4, -0.3, -0.6],
];

/** In Å: compact; all in a line; and with one atom beyond every cutoff, far from the origin. */
export const GEOMETRIES = [
  BENT,
  ELEMENTS.map((_, atom) => [1.15 * atom, 0, 0]),
  BENT.map(([x, y, z], atom) => [x + 1000, y, z + (atom === 3 ? 9 : 0)]),
];
