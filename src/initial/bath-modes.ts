// A start is the same whether a method steps a bath through its collective coordinates or mode by mode.
import type { Model } from '../models/model.js';
import { distributionOf, type Distribution, type NuclearStart } from './nuclei.js';

/** A model whose bath has been made ordinary coordinates, with what it was before. */
export interface ExplicitModel extends Model {
  collective: Model;
}

/** Whether a start speaks of the modes one by one. With no other coordinates, any number that it gives does. */
export function setsBathModes(initial: NuclearStart, { mass, bath }: Model): boolean {
  const count = mass.length + (bath?.frequency.flat().length ?? 0);
  const given = [initial.position, initial.momentum, initial.width, initial.wigner?.frequency];
  return (
    [initial.configurations, initial.chain, initial.sample].some(Boolean) ||
    given.some((value) =>
      mass.length === 0 ? Boolean(value) : Array.isArray(value) && value.length === count,
    )
  );
}

/** The distribution over all of a model's coordinates. */
export function distributionWithModes(initial: NuclearStart, model: Model | ExplicitModel): Distribution {
  if (!('collective' in model) || setsBathModes(initial, model.collective))
    return distributionOf(initial, model);
  const { bath, ...own } = distributionOf(initial, model.collective);
  const modes = model.collective.bath?.frequency.flat() ?? [];
  const padded = (values: number[]): number[] => [...values, ...modes.map(() => 0)];
  const spread = (part: 'position' | 'momentum'): number[] => [
    ...(own.spread?.[part] ?? own.position.map(() => 0)),
    ...modes.map((frequency) => bath?.(frequency)[part] ?? 0),
  ];
  return {
    ...own,
    position: padded(own.position),
    momentum: padded(own.momentum),
    spread: (own.spread ?? bath) && { position: spread('position'), momentum: spread('momentum') },
    modes: own.modes?.map((mode) => ({ ...mode, vector: padded(mode.vector) })),
  };
}
