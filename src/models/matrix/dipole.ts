// The dipole along a field, in the basis of the model's matrix form.
import { InputError } from '../../errors.js';
import { largestMagnitude } from '../../numerics/numbers.js';
import type { Model } from '../model.js';
import { inSpinBasis } from '../spin-basis.js';
import type { Entries } from './polynomial.js';
import { checkedHermitian, roundingOf } from './rounding.js';

/** The model's own dipoles, along a unit vector. */
export function polarisedDipole(
  { complexDipoles, spin }: Model,
  polarisation: readonly number[],
): Entries<number> {
  if (!complexDipoles)
    throw new InputError(
      'field.polarisation needs a model with dipoles: a template with DMX, DMY or DMZ. Otherwise give field.dipole',
    );
  const size = complexDipoles[0].real.length;
  const along = { real: new Float64Array(size), imaginary: new Float64Array(size) };
  let rounding = 0;
  complexDipoles.forEach((printed, axis) => {
    if (polarisation[axis] === 0) return;
    const dipole = checkedHermitian(`the template's DM${'XYZ'[axis]}`, printed);
    rounding += Math.abs(polarisation[axis]) * roundingOf(printed);
    for (const part of ['real', 'imaginary'] as const)
      dipole[part].forEach((value, at) => (along[part][at] += polarisation[axis] * value));
  });
  const { real, imaginary } = spin ? inSpinBasis(along, spin.blocks) : along;
  if (largestMagnitude(imaginary) <= rounding) imaginary.fill(0);
  return { real: [...real], imaginary: [...imaginary] };
}
