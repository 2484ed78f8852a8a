import type { Nuclei, Provider } from '../../../engines/provider.js';
import { normalModes, rigidMotions, signedFrequency } from '../../../models/normal-modes.js';
import type { Surface } from '../surface.js';

export interface HarmonicAnalysis {
  /** Not mass-weighted. */
  hessian: number[][];
  /** Rising, and negative if imaginary. */
  frequencies: number[];
  /** Orthonormal and mass-weighted. */
  modes: number[][];
  /** Of the real frequencies. */
  zeroPointEnergy: number;
}

/** By central differences of the gradient. A free molecule's rigid motions are projected out, and a crystal's translations. */
export async function harmonicAnalysis(
  surface: Surface,
  { mass, molecule, bond, cell }: Nuclei & Pick<Provider, 'cell'>,
  position: number[],
  step: number,
): Promise<HarmonicAnalysis> {
  const slopes = await surface(
    position.flatMap((x, k) => [position.with(k, x + step), position.with(k, x - step)]),
  );
  const change = (i: number, j: number): number => slopes[2 * i].gradient[j] - slopes[2 * i + 1].gradient[j];
  const hessian = mass.map((_, i) => mass.map((_, j) => (change(i, j) + change(j, i)) / (4 * step)));
  const rigid = bond || (molecule && !molecule.displacements) ? rigidMotions(position, mass) : [];
  const { curvatures, modes } = normalModes(hessian, mass, cell ? rigid.slice(0, 3) : rigid);
  const frequencies = curvatures.map(signedFrequency);
  const zeroPointEnergy = frequencies.reduce((sum, omega) => sum + Math.max(0, omega) / 2, 0);
  return { hessian, frequencies, modes, zeroPointEnergy };
}
