// Every method, by the name that a job gives it.
import type { z } from 'zod';
import { byName, keysOf } from '../../../job/keys/fields.js';
import type { Quantity } from '../../../job/keys/types.js';
import { dish } from './dish.js';
import { fssh } from './fssh.js';
import { idA } from './id-a.js';
import { idS } from './id-s.js';
import type { MethodDescription, MethodOptions } from './method.js';
import { msdm } from './msdm.js';

export const METHODS = {
  fssh,
  'id-a': idA,
  'id-s': idS,
  msdm,
  dish,
};

type MethodName = keyof typeof METHODS;

export type ResolvedMethod = MethodOptions & { name: MethodName };

export const methodSchema = byName(
  'method',
  Object.fromEntries(Object.entries(METHODS).map(([name, { keys }]) => [name, keysOf(name, keys)])),
) as z.ZodType<ResolvedMethod>;

/** The options of all methods in one type. A union of parameters is inferred as their intersection. */
type AllOptions = {
  [Name in MethodName]: (
    options: (typeof METHODS)[Name] extends MethodDescription<infer Options> ? Options : never,
  ) => void;
}[MethodName] extends (options: infer All) => void
  ? All
  : never;

/** A job may give any number with its unit. */
type WithUnits<T> = T extends number ? Quantity : T extends (infer Item)[] ? readonly WithUnits<Item>[] : T;

/** The key `method` as a job gives it. */
export type MethodKeys =
  | MethodName
  | ({ name: MethodName } & {
      [Key in keyof AllOptions as Exclude<Key, 'name'>]?: WithUnits<AllOptions[Key]>;
    });
