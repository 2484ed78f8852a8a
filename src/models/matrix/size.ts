// When a model is too large to be written out as code.
import { InputError } from '../../errors.js';
import type { Model } from '../model.js';
import { formulasOf } from './from-formulas.js';
import { termCount, type Coefficients } from './polynomial.js';

/** The most that a shader of straight-line code takes. A few more terms than they allow take minutes to compile. */
const NARROW = { states: 16, coordinates: 256, terms: 40_000 };
/** Below this many terms, straight-line code is quick to write and faster than loops. */
const FEW_TERMS = 5000;
/** A graph of this many takes seconds to build. */
const MOST_FORMULA_TERMS = 200_000;

/** `terms` is roughly the multiply-adds of one evaluation of the potential. No code is generated. */
export function modelSize(model: Model): { terms: number } {
  const { coefficients, graph } = model;
  if (coefficients) return { terms: termCount(coefficients) };
  const { real, imaginary } = formulasOf(model);
  return {
    terms: Math.ceil(graph.reachable([...real, ...imaginary]).filter((id) => graph.varies[id]).length / 2),
  };
}

export function isLarge(terms: number, states: number, coordinates: number): boolean {
  return terms > (states > NARROW.states || coordinates > NARROW.coordinates ? FEW_TERMS : NARROW.terms);
}

export function checkFormulaTerms(coefficients: Coefficients): void {
  const terms = termCount(coefficients);
  if (terms > MOST_FORMULA_TERMS)
    throw new InputError(
      `the model has ${terms} terms, and at most ${MOST_FORMULA_TERMS} can be written as formulas. Ring polymers, ` +
        'adiabatic-state and dipoles above the second degree need them so',
    );
}
