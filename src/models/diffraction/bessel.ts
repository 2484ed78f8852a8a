/** The power series of j_l(x) (Abramowitz and Stegun 10.1.2). */
function series(l: number, x: number): number {
  let term = 1;
  for (let n = 1; n <= l; n++) term *= x / (2 * n + 1);
  let sum = term;
  for (let k = 1; Math.abs(term) > 1e-17 * Math.abs(sum); k++) {
    term *= (-x * x) / (2 * k * (2 * l + 2 * k + 1));
    sum += term;
  }
  return sum;
}

/** Fills `j`, which has two places or more, with the spherical Bessel functions j₀(x), j₁(x), … for x ≥ 0. */
export function sphericalBessels(x: number, j: Float64Array): void {
  const top = j.length - 1;
  if (x >= top) {
    const inverse = 1 / x;
    j[0] = Math.sin(x) * inverse;
    j[1] = (j[0] - Math.cos(x)) * inverse;
    for (let l = 1; l < top; l++) j[l + 1] = (2 * l + 1) * inverse * j[l] - j[l - 1];
  } else if (x > 1e-3) {
    // Where l exceeds x the recurrence is stable only downwards.
    j[top] = series(top, x);
    j[top - 1] = series(top - 1, x);
    for (let l = top - 1; l > 0; l--) j[l - 1] = ((2 * l + 1) / x) * j[l] - j[l + 1];
  } else for (let l = 0; l <= top; l++) j[l] = series(l, x);
}
