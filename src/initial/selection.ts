// The states that SHARC's excite.py selected, as states of a model.
import { InputError } from '../errors.js';
import type { Initconds, Sample } from '../formats/initconds.js';
import type { Model } from '../models/model.js';
import { componentNames, multiplicityNames, spinStates, type SpinCounts } from '../models/spin.js';
import { sum } from '../numerics/numbers.js';
import { basisEntry, type GivenState } from './state.js';

/** What an initconds file with excited states says of them. */
export interface Selection {
  basis: NonNullable<Initconds['basis']>;
  counts: Initconds['counts'];
  /** The lengths that its lists of states have. */
  lengths: number[];
  /** For each configuration: its sample's number, and its state among the file's, from 0. Empty if none is selected. */
  selected: { sample: number; state: number }[];
  samples: number;
}

type Electrons = Pick<Model, 'spin' | 'molecule'> & { states: number };

/** A sample stands once for each of its selected states. If no state is selected, all stand once. */
export function selectedSamples({ basis, counts, samples }: Initconds): {
  used: Sample[];
  selection?: Selection;
} {
  if (!basis) return { used: samples };
  const pairs = samples.flatMap((sample) =>
    sample.isSelected.flatMap((isSelected, state) => (isSelected ? [{ sample, state }] : [])),
  );
  return {
    used: pairs.length > 0 ? pairs.map(({ sample }) => sample) : samples,
    selection: {
      basis,
      counts,
      lengths: [...new Set(samples.map(({ isSelected }) => isSelected.length))].filter(Boolean),
      selected: pairs.map(({ sample, state }) => ({ sample: sample.index, state })),
      samples: samples.length,
    },
  };
}

function blocksOf(counts: readonly number[]): SpinCounts['blocks'] {
  const blocks = counts
    .map((count, n) => ({ multiplicity: n + 1, count, components: n + 1 }))
    .filter(({ count }) => count > 0);
  return blocks.map((block, n) => ({ ...block, firstNumber: Math.min(n, 1) }));
}

/** Such as "2 singlets and 1 triplet". */
function inWords({ blocks }: SpinCounts): string {
  const names = multiplicityNames({ blocks });
  return blocks.map(({ count }, n) => `${count} ${names[n]}${count === 1 ? '' : 's'}`).join(' and ');
}

function multiplicityOf({ spin, molecule }: Electrons): number | undefined {
  return spin?.blocks[0].multiplicity ?? molecule?.multiplicity;
}

/** Without a line `States`, only a list as long as the model's can be told apart from others. */
function spinOfFile({ counts, lengths }: Selection, model: Electrons): SpinCounts {
  if (counts) {
    const total = sum(counts.map((count, n) => (n + 1) * count));
    const odd = lengths.find((length) => length !== total);
    if (odd === undefined) return { blocks: blocksOf(counts) };
    throw new InputError(`a sample lists ${odd} states, and "States ${counts.join(' ')}" makes ${total}`);
  }
  if (lengths.every((length) => length === model.states)) {
    if (model.spin?.isCoupled) return model.spin;
    if ((multiplicityOf(model) ?? 1) === 1) return { blocks: blocksOf([model.states]) };
  }
  throw new InputError(
    'its header does not say which multiplicities its states have. Add their counts after Eharm, as in "States 2 0 1"',
  );
}

function differentStates(file: SpinCounts, model: SpinCounts): InputError {
  return new InputError(`it was made for ${inWords(file)}, and the model has ${inWords(model)}`);
}

/** For a model of one multiplicity, which has each state once, whatever its Ms. */
function withinMultiplicity({ basis, selected }: Selection, file: SpinCounts, model: Electrons): number[] {
  const { spin, states } = model;
  const remedy = spin ? '. To use it, set model.spinOrbit to true' : '';
  if (basis === 'diagonal' && file.blocks.some(({ multiplicity }) => multiplicity > 1))
    throw new InputError(
      `its states are diagonal ones, which mix ${inWords(file)}, and the model has no spin-orbit coupling${remedy}`,
    );
  const multiplicity = multiplicityOf(model) ?? file.blocks[0].multiplicity;
  const own = file.blocks.findIndex((block) => block.multiplicity === multiplicity);
  // An engine computes as many states as its job asks for, which may be fewer than a spectrum needed.
  if (spin && file.blocks[own]?.count !== states) throw differentStates(file, spin);
  const [all, names] = [spinStates(file), componentNames(file)];
  const ours = inWords({ blocks: [{ multiplicity, count: states, components: 1, firstNumber: 0 }] });
  return selected.map(({ sample, state }) => {
    const { block, number } = all[state];
    if (block === own && number < states) return number;
    throw new InputError(
      `sample ${sample} is selected for state ${state + 1}, ${names[state]}, and the model has only ${ours}${remedy}`,
    );
  });
}

/** The model's state for each configuration, for a start on `listed` states. */
export function selectedStates(selection: Selection, state: GivenState, model: Electrons): number[] {
  const { basis, selected } = selection;
  if (selected.length === 0)
    throw new InputError(
      "none of its states is selected. Select some with SHARC's excite.py, or give an initial.state for all samples",
    );
  const file = spinOfFile(selection, model);
  if (!model.spin?.isCoupled) return withinMultiplicity(selection, file, model);
  if (inWords(file) !== inWords(model.spin)) throw differentStates(file, model.spin);
  if ((basisEntry(state)[0] === 'mch') !== (basis === 'mch'))
    throw new InputError(
      `its states are ${basis === 'mch' ? 'MCH' : basis} ones, so initial.state must be {${basis}: listed}`,
    );
  return selected.map(({ state }) => state);
}

/** For a start on a state of the job's own, where one might expect all samples to be used. */
export function unusedSelectionWarnings({ selected, samples }: Selection): string[] {
  if (selected.length === 0) return [];
  const used = new Set(selected.map(({ sample }) => sample)).size;
  const left = samples - used;
  return [
    'initial.state replaces the states that are selected in initial.configurations.' +
      (left > 0 ? ` The ${left} of its ${samples} samples that have none are still left out.` : ''),
  ];
}
