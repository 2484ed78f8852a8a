// Writes a small ONNX model. The field numbers are those of onnx.proto.
const [FLOAT, INT64] = [1, 7];

function varint(value) {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
}

/** A number is a varint. A string, bytes or a list of fields has its length in front. */
function field(number, value) {
  if (typeof value === 'number') return [...varint(8 * number), ...varint(value)];
  const bytes = typeof value === 'string' ? [...Buffer.from(value)] : [...value].flat();
  return [...varint(8 * number + 2), ...varint(bytes.length), ...bytes];
}

function node(operation, inputs, output) {
  return field(1, [...inputs.map((name) => field(1, name)), field(2, output), field(4, operation)]);
}

function constant(name, rows) {
  const data = new Uint8Array(Float32Array.from(rows.flat()).buffer);
  return field(5, [
    field(1, rows.length),
    field(1, rows[0].length),
    field(2, FLOAT),
    field(8, name),
    field(9, data),
  ]);
}

function port(number, name, sizes, type = FLOAT) {
  const shape = field(2, [
    field(1, [field(2, 'batch')]),
    ...[sizes].flat().map((size) => field(1, [field(1, size)])),
  ]);
  return field(number, [field(1, name), field(2, [field(1, [field(1, type), shape])])]);
}

function modelOf(graph) {
  return Uint8Array.from([field(1, 8), field(7, graph), field(8, [field(2, 17)])].flat());
}

/** E_i = ½ Σ_k stiffness[i][k] x_k², with the input `position` and the outputs `energies` and `forces`. */
export function springsModel(stiffness) {
  const coordinates = [...stiffness[0].keys()];
  const graph = [
    node('Mul', ['position', 'position'], 'squares'),
    node('MatMul', ['squares', 'halves'], 'energies'),
    node('MatMul', ['position', 'pulls'], 'forces'),
    field(2, 'springs'),
    constant(
      'halves',
      coordinates.map((k) => stiffness.map((row) => row[k] / 2)),
    ),
    constant(
      'pulls',
      coordinates.map((k) => stiffness.flatMap((row) => row.map((value, l) => (k === l ? -value : 0)))),
    ),
    port(11, 'position', coordinates.length),
    port(12, 'energies', stiffness.length),
    port(12, 'forces', stiffness.length * coordinates.length),
  ];
  return modelOf(graph);
}

/** Of three atoms, with no forces. The energy is `q` + 10 `m` + 100 times the second element of `box`. */
export function systemModel() {
  return modelOf([
    node('Flatten', ['box'], 'edges'),
    node('MatMul', ['edges', 'second'], 'ofCell'),
    node('CastLike', ['q', 'edges'], 'charge'),
    node('MatMul', ['m', 'ten'], 'ofSpin'),
    node('Sum', ['charge', 'ofSpin', 'ofCell'], 'energies'),
    node('Sub', ['position', 'position'], 'gradients'),
    field(2, 'system'),
    constant(
      'second',
      [0, 100, 0, 0, 0, 0, 0, 0, 0].map((weight) => [weight]),
    ),
    constant('ten', [[10]]),
    port(11, 'position', 9),
    port(11, 'q', 1, INT64),
    port(11, 'm', 1),
    port(11, 'box', [3, 3]),
    port(12, 'energies', 1),
    port(12, 'gradients', 9),
  ]);
}

/**
 * Two states of three atoms, with the inputs `xyz` by atom and `z`. `energies` are Σ z and 2 Σ z, both `gradients` are
 * x, and d₀₁ in `couplings` is x too. `byAtom` has as many numbers as the gradients, with the atom as its first index.
 */
export function atomsModel() {
  const multiples = (factors, size = 9) =>
    Array.from({ length: size }, (_, k) =>
      factors.flatMap((factor) => Array.from({ length: size }, (_, l) => (k === l ? factor : 0))),
    );
  return modelOf([
    node('Flatten', ['xyz'], 'x'),
    node('CastLike', ['z', 'x'], 'charges'),
    node('MatMul', ['charges', 'levels'], 'energies'),
    node('MatMul', ['x', 'slopes'], 'gradients'),
    node('MatMul', ['x', 'turns'], 'couplings'),
    node('MatMul', ['xyz', 'pairs'], 'byAtom'),
    field(2, 'atoms'),
    constant('levels', new Array(3).fill([1, 2])),
    constant('slopes', multiples([1, 1])),
    constant('turns', multiples([0, 1, -1, 0])),
    constant('pairs', multiples([1, 1], 3)),
    port(11, 'xyz', [3, 3]),
    port(11, 'z', 3, INT64),
    port(12, 'energies', 2),
    port(12, 'gradients', 18),
    port(12, 'couplings', 36),
    port(12, 'byAtom', [3, 6]),
  ]);
}
