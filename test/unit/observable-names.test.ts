import { expect, test } from 'vitest';
import { observableName } from '#src/job/keys/observable.js';
import { QUANTITIES } from '#src/tasks/dynamics/observables.js';

test("a user's observable cannot take the name of a built-in one", () => {
  expect(Object.keys(QUANTITIES).filter((name) => observableName.safeParse(name).success)).toEqual([]);
});
