// The arrays of an .npz file as networks. Their names are those of a TorchANI state dictionary: C.0.weight, C.0.bias.
import { InputError, located } from '../../errors.js';
import { parseAtom } from '../../formats/elements.js';
import { readNpz, type NumpyArray } from '../../formats/npz.js';
import { descriptorLength, type AniModel, type AniDescription, type Layer } from './model.js';

type LayerArrays = Partial<Record<'weight' | 'bias', NumpyArray>>;

const NAME = /^(\w+)\.(\d+)\.(weight|bias)$/;

/** By species, and then by the layer's number, which has gaps where the activations stood. */
function arraysByLayer(arrays: Map<string, NumpyArray>, species: readonly string[]): LayerArrays[][] {
  const networks = species.map(() => new Map<number, LayerArrays>());
  for (const [name, array] of arrays) {
    located(`array ${name}`, () => {
      const [, element, number, part] = NAME.exec(name) ?? [];
      if (!element)
        throw new InputError('only affine layers are read, with names such as C.0.weight and C.0.bias');
      // A network that was built from a list has its place for a name.
      const kind = /^\d+$/.test(element) ? Number(element) : species.indexOf(parseAtom(element).symbol);
      if (!(kind in networks)) throw new InputError(`${element} is not in species_order`);
      const layers = networks[kind];
      if (
        array.strings ||
        array.imaginary ||
        !array.values.every((value) => Number.isFinite(Math.fround(value)))
      )
        throw new InputError('it must hold finite real numbers');
      if (part in (layers.get(Number(number)) ?? {}))
        throw new InputError('it is given twice, under two names');
      layers.set(Number(number), { ...layers.get(Number(number)), [part]: array });
    });
  }
  return networks.map((layers) => [...layers].sort(([a], [b]) => a - b).map(([, parts]) => parts));
}

function layerOf({ weight, bias }: LayerArrays, before: Layer | undefined, hasBiases: boolean): Layer {
  if (!weight || (hasBiases && !bias)) throw new InputError(`its ${weight ? 'bias' : 'weight'} is missing`);
  const [outputs, inputs] = weight.shape;
  const shape = `its weight has the shape (${weight.shape.join(', ')})`;
  if (weight.shape.length !== 2 || weight.values.length === 0)
    throw new InputError(`${shape}, not (outputs, inputs)`);
  if (bias && bias.values.length !== outputs)
    throw new InputError(`${shape}, as (outputs, inputs), but its bias has ${bias.values.length} numbers`);
  if (before && before.outputs !== inputs)
    throw new InputError(
      `${shape}, as (outputs, inputs), but the layer before it has ${before.outputs} outputs`,
    );
  return { inputs, outputs, weight: weight.values, bias: bias?.values ?? new Float64Array(outputs) };
}

/** Either every layer has a bias, or none has. */
function networksOf(arrays: Map<string, NumpyArray>, species: readonly string[]): Layer[][] {
  const networks = arraysByLayer(arrays, species);
  const hasBiases = networks.flat().some(({ bias }) => bias);
  return networks.map((parts, kind) => {
    const layers: Layer[] = [];
    for (const part of parts)
      layers.push(
        located(`layer ${layers.length + 1} of ${species[kind]}`, () =>
          layerOf(part, layers.at(-1), hasBiases),
        ),
      );
    const outputs = layers.at(-1)?.outputs;
    if (outputs === undefined)
      throw new InputError(`it has no network for ${species[kind]}, such as ${species[kind]}.0.weight`);
    if (outputs !== 1)
      throw new InputError(`the network for ${species[kind]} ends in ${outputs} outputs, not in one energy`);
    return layers;
  });
}

export function readWeights(path: string, description: AniDescription): AniModel {
  const { species, symmetry, states, hasStates } = description;
  const length = descriptorLength(symmetry, species.length);
  const arrays = readNpz(path);
  return located(path, () => {
    const networks = networksOf(arrays, species);
    const takesState = states > 1 || (hasStates && networks[0][0].inputs === length + 1);
    for (const [kind, [{ inputs }]] of networks.entries()) {
      if (inputs === length + Number(takesState)) continue;
      const hint = inputs === length + 1 ? '. A multi-state model needs nstates' : '';
      throw new InputError(
        `the network for ${species[kind]} takes ${inputs} inputs, but its JSON file describes ` +
          `${length} symmetry functions${takesState ? ' and the number of the state' : hint}`,
      );
    }
    return { ...description, networks, takesState };
  });
}
