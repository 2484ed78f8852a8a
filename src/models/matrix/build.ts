// Any model without a bath as a matrix form.
import { zeros } from '../../numerics/numbers.js';
import type { Model } from '../model.js';
import { polarisedDipole, typedDipole } from './dipole.js';
import type { DipoleSource, MatrixForm } from './form.js';
import { formulaForm, mixedForm } from './formula-form.js';
import { coefficientsOf, formulasOf, lowerTriangle, polynomialsOf } from './from-formulas.js';
import { hasKramersPairs } from './kramers.js';
import { polynomialForm } from './polynomial-form.js';
import { constantPolynomial, mapEntries } from './polynomial.js';

export { modelSize } from './size.js';

function formWithoutPairs(model: Model, source?: DipoleSource): MatrixForm {
  const { graph } = model;
  if (source && 'polarisation' in source) {
    const dipole = mapEntries(polarisedDipole(model, source.polarisation), constantPolynomial);
    // Only a template has dipoles of its own.
    return polynomialForm(model.coefficients!, dipole);
  }
  const { entries, parameters = model.parameters } = source
    ? typedDipole(model, source.matrix, source.parameters)
    : {};
  const coefficients = coefficientsOf(model);
  const dipole = coefficients && entries && polynomialsOf(graph, entries, parameters, coefficients.centre);
  if (coefficients && (dipole || !entries)) return polynomialForm(coefficients, dipole);
  const context = { graph, parameters, coordinates: model.coordinates.length };
  return model.coefficients && entries
    ? mixedForm(context, model.coefficients, entries)
    : formulaForm(context, lowerTriangle(graph, formulasOf(model)), entries);
}

export function matrixFormOf(model: Model, dipole?: DipoleSource): MatrixForm {
  if (model.bath) throw new Error('a model with a bath has no matrix form');
  const form = formWithoutPairs(model, dipole);
  // Real states without spin that coincide everywhere are copies of each other, and stay separate states.
  if (!form.isComplex && !model.spin?.isCoupled) return form;
  const centre = form.elements.kind === 'polynomial' ? form.elements.centre : model.oscillator?.centre;
  const rounding = model.coefficients?.rounding;
  return {
    ...form,
    hasKramersPairs: hasKramersPairs(form, centre ?? zeros(model.coordinates.length), rounding),
  };
}
