// Threefry-4x32-20 (Salmon, Moraes, Dror and Shaw, SC11, 2011), bit for bit as on the device.

export type Words = [number, number, number, number];

/** Names one row's random numbers. */
export interface Stream {
  seed: number;
  point: number;
  row: number;
}

const TURNS = [10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20];
const KEY_PARITY = 0x1bd11bda;

function rotateLeft(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

export function threefry(key: Words, counter: Words): Words {
  const schedule = Int32Array.of(...key, KEY_PARITY ^ key[0] ^ key[1] ^ key[2] ^ key[3]);
  let a = (counter[0] + key[0]) | 0;
  let b = (counter[1] + key[1]) | 0;
  let c = (counter[2] + key[2]) | 0;
  let d = (counter[3] + key[3]) | 0;
  for (let round = 0; round < 20; round += 2) {
    const at = (2 * round) % TURNS.length;
    a = (a + b) | 0;
    b = rotateLeft(b, TURNS[at]) ^ a;
    c = (c + d) | 0;
    d = rotateLeft(d, TURNS[at + 1]) ^ c;
    a = (a + d) | 0;
    d = rotateLeft(d, TURNS[at + 2]) ^ a;
    c = (c + b) | 0;
    b = rotateLeft(b, TURNS[at + 3]) ^ c;
    if (round % 4 === 2) {
      const s = (round + 2) / 4;
      a = (a + schedule[s % 5]) | 0;
      b = (b + schedule[(s + 1) % 5]) | 0;
      c = (c + schedule[(s + 2) % 5]) | 0;
      d = (d + schedule[(s + 3) % 5] + s) | 0;
    }
  }
  return [a >>> 0, b >>> 0, c >>> 0, d >>> 0];
}

/** Four uniform numbers strictly inside (0, 1). */
export function uniforms({ seed, point, row }: Stream, purpose: number, counter: number): number[] {
  const key: Words = [seed % 2 ** 32, Math.floor(seed / 2 ** 32), point, purpose];
  return threefry(key, [row, counter, 0, 0]).map((bits) => (bits + 0.5) / 2 ** 32);
}

/** Four independent standard normal numbers (Box and Muller). */
export function normals(stream: Stream, purpose: number, counter: number): number[] {
  const u = uniforms(stream, purpose, counter);
  for (let at = 0; at < 4; at += 2) {
    const radius = Math.sqrt(-2 * Math.log(u[at]));
    u[at] = radius * Math.cos(2 * Math.PI * u[at + 1]);
    u[at + 1] = radius * Math.sin(2 * Math.PI * u[at + 1]);
  }
  return u;
}
