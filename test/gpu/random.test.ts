import { describe, expect, test } from 'vitest';
import { threefry, uniforms } from '#src/numerics/random.js';
import { measureOnDevice } from '../support/gpu.js';
import { expectClose } from '../support/physics.js';

// Counter, key and output, from the known-answer file of Random123 (D. E. Shaw Research), threefry4x32 with 20 rounds.
const KNOWN_ANSWERS = [
  '00000000 00000000 00000000 00000000 00000000 00000000 00000000 00000000 9c6ca96a e17eae66 fc10ecd4 5256a7d8',
  'ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff 2a881696 57012287 f6c7446e a16a6732',
  '243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0 082efa98 ec4e6c89 59cd1dbb b8879579 86b5d00c ac8b6d84',
];

async function threefryOnDevice(key, counter) {
  // `unknown_zero` keeps the compiler from doing the work. Halves of words are exact in f32.
  const halves = await measureOnDevice(
    `let bits = threefry(vec4u(${key}) ^ vec4u(unknown_zero), vec4u(${counter}));
     for (var i = 0u; i < 4u; i++) { record(i, f32(bits[i] >> 16u)); record(4u + i, f32(bits[i] & 0xffffu)); }`,
    8,
  );
  return [0, 1, 2, 3].map((i) => halves[i] * 2 ** 16 + halves[4 + i]);
}

describe.each(Object.entries({ webgpu: threefryOnDevice, cpu: threefry }))('%s', (_, generate) => {
  test.each(KNOWN_ANSWERS)('Threefry gives its known answer %#', async (line) => {
    const words = line.split(' ').map((word) => parseInt(word, 16));
    expect(await generate(words.slice(4, 8), words.slice(0, 4))).toEqual(words.slice(8));
  });
});

test('webgpu draws the numbers of the reference, for a large seed and a late row', async () => {
  const stream = { seed: Number.MAX_SAFE_INTEGER - 12345, point: 7, row: 3_999_999_999 };
  const drawn = await measureOnDevice(
    'let u = uniforms(row_stream(), 2u, 99u); for (var i = 0u; i < 4u; i++) { record(i, u[i]); }',
    4,
    { seed: stream.seed, point: stream.point, first: stream.row },
  );
  expectClose(drawn, uniforms(stream, 2, 99), 2 ** -23);
});
