// With spin-orbit coupling, a method's defaults are SHARC's. They are filled in before its keys are checked.
import { spelledAs } from '../../../errors.js';
import { isRecord } from '../../../job/keys/fields.js';
import { METHODS } from '../methods/table.js';

export function hasSpinOrbit(document: unknown): boolean {
  return isRecord(document) && isRecord(document.model) && document.model.spinOrbit === true;
}

function withDefaults(method: unknown): unknown {
  const keys = isRecord(method) ? method : { name: method };
  const name = spelledAs(keys.name, Object.keys(METHODS));
  const defaults = Object.entries(METHODS).find(([known]) => known === name)?.[1].spinOrbitDefaults;
  return defaults ? { ...defaults, ...keys } : method;
}

export function withSpinOrbitDefaults<Document>(document: Document): Document {
  if (!isRecord(document) || !hasSpinOrbit(document)) return document;
  const { method } = document;
  return { ...document, method: Array.isArray(method) ? method.map(withDefaults) : withDefaults(method) };
}
