import { expect, test } from 'vitest';
import { Unroller } from '#src/gpu/unroll.js';

const squeezed = (text) => text.replace(/\s+/g, '');

test('loops that use their counters are unrolled, with bounds that depend on outer counters', () => {
  const wgsl =
    'const N = 2u; fn f() { for (var i = 0u; i < N; i++) { for (var j = i + 1u; j < N; j++) { g(i, j); } } }';
  const unroller = new Unroller(wgsl);
  expect(squeezed(unroller.source())).toBe('constN=2u;fnf(){{consti=0u;{constj=1u;g(i,j);}}{consti=1u;}}');
  expect(unroller.iterations('f')).toBe(0);
});

test('the iterations of loops that stay are counted through calls', () => {
  const wgsl = `const N = 9u;
const HALF = N / 2u;
fn inner() { for (var n = 0u; n < HALF; n++) { if (done()) { break; } } } // inner() in a comment is no call
fn outer() { for (var n = 0u; n < 200u; n++) { inner(); } for (var k = 0u; k < 2u; k++) { take(k); inner(); } }`;
  const unroller = new Unroller(wgsl);
  expect(unroller.iterations('inner')).toBe(5);
  expect(unroller.iterations('outer')).toBe(201 * (1 + 5) + 2 * 5);
});

test('a counted loop with no known bound is refused, since its iterations cannot be budgeted', () => {
  expect(() => new Unroller('fn f() { for (var i = 0u; i < rows; i++) { } }').iterations('f')).toThrow(
    /constant/,
  );
});
