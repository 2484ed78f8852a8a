// Writes a small ONNX model. The field numbers are those of onnx.proto.
const FLOAT = 1;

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

function port(number, name, width) {
  const shape = field(2, [field(1, [field(2, 'batch')]), field(1, [field(1, width)])]);
  return field(number, [field(1, name), field(2, [field(1, [field(1, FLOAT), shape])])]);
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
  return Uint8Array.from([field(1, 8), field(7, graph), field(8, [field(2, 17)])].flat());
}
