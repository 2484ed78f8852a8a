// The types of values as a job gives them.

/** A number in atomic units, or a string with a unit, such as `'0.25 fs'`. */
export type Quantity = number | string;

export interface Range {
  from: Quantity;
  to: Quantity;
  step: Quantity;
}

/** Values for keys such as `'initial.momentum'`. */
export type Sweep = Readonly<Record<string, Range | readonly Quantity[]>>;

/** Options as a job may give them: any but the name may be left out, and numbers may have units. */
export type Given<T> = T extends number
  ? Quantity
  : T extends `${number} hartree`
    ? string
    : T extends readonly (infer Item)[]
      ? readonly Given<Item>[]
      : T extends object
        ? { [Key in keyof T]?: Given<T[Key]> } & Pick<T, keyof T & 'name'>
        : T;
