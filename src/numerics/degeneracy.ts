/** For each precision: the gaps that rounding hides, as a share of the energies, and the least that can be squared. */
const RESOLUTION = { f32: { share: 2e-6, least: 1e-17 }, f64: { share: 1e-13, least: 1e-150 } };

/** Whether rounding could put a state in the wrong order with another. types.wgsl has the same rule for f32. */
export function isDegenerate(
  energies: ArrayLike<number>,
  state: number,
  precision: keyof typeof RESOLUTION,
): boolean {
  const { share, least } = RESOLUTION[precision];
  const own = energies[state];
  return Array.from(energies).some(
    (other, i) => i !== state && Math.abs(other - own) <= Math.max(share * Math.abs(own), least),
  );
}
