import { byName, keysOf } from '../../../job/keys/fields.js';
import { exactOptions } from '../exact/keys.js';
import type { GridOptions } from '../exact/request.js';
import { METHODS, type MethodOptions } from '../methods/table.js';

export interface ExactOptions extends GridOptions {
  name: 'exact';
}

export type AnyMethod = MethodOptions | ExactOptions;

export const methodSchema = byName<AnyMethod>('method', {
  ...Object.fromEntries(Object.entries(METHODS).map(([name, { keys }]) => [name, keys])),
  // A wave packet has no trajectories, and so no kernel.
  exact: keysOf('exact', exactOptions),
});
