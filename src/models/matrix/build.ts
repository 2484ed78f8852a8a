// Any model without a bath as a matrix form.
import type { Model } from '../model.js';
import { polarisedDipole } from './dipole.js';
import type { DipoleSource, MatrixForm } from './form.js';
import { hasKramersPairs } from './kramers.js';
import { polynomialForm } from './polynomial-form.js';
import { constantPolynomial, mapEntries, termCount } from './polynomial.js';

export function matrixFormOf(model: Model, dipole?: DipoleSource): MatrixForm {
  const { coefficients } = model;
  if (!coefficients || (dipole && 'matrix' in dipole)) throw new Error('only a template has a matrix form');
  const along = dipole && mapEntries(polarisedDipole(model, dipole.polarisation), constantPolynomial);
  const form = polynomialForm(coefficients, along);
  const mayPair = form.isComplex || model.spin?.isCoupled === true;
  return {
    ...form,
    hasKramersPairs: mayPair && hasKramersPairs(form, coefficients.centre, coefficients.rounding),
  };
}

/** `terms` is roughly the multiply-adds of one evaluation of the potential. No code is generated. */
export function modelSize({ coefficients, graph, potential }: Model): { terms: number } {
  if (coefficients) return { terms: termCount(coefficients) };
  return { terms: Math.ceil(graph.reachable(potential.flat()).filter((id) => graph.varies[id]).length / 2) };
}
