import { expect, test } from 'vitest';
import { observableName } from '#src/job/keys/observable.js';
import { METHODS } from '#src/tasks/dynamics/methods/table.js';
import { methodSpecificQuantity, QUANTITIES } from '#src/tasks/dynamics/observables.js';

const OF_METHODS = Object.values(METHODS).flatMap(({ observables = {} }) => Object.keys(observables));

test("a user's observable cannot take the name of a shared one", () => {
  // A formula may have the name of a population that a release did not have.
  const shared = Object.keys(QUANTITIES).filter(
    (name) => !OF_METHODS.includes(name) && !QUANTITIES[name].population,
  );
  expect(shared.filter((name) => observableName.safeParse(name).success)).toEqual([]);
});

test.each(OF_METHODS)("a formula named %s is not taken for the method's column", (name) => {
  expect(methodSpecificQuantity(name)).toBe(name);
  expect(methodSpecificQuantity({ name, formula: 'x' })).toBeUndefined();
});
