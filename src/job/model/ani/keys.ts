// The model `{ani, molecule}`. See docs/ani.md.
import { z } from 'zod';
import { stateCount, type UnloadedMember } from '../../../engines/ani/potential.js';
import { unseenElectronWarnings } from '../../../engines/electrons.js';
import { cellWarnings } from '../../../engines/periodicity.js';
import type { Provider } from '../../../engines/provider.js';
import { InputError } from '../../../errors.js';
import { orFile } from '../../keys/files.js';
import { plainFile, readDescription, weightFiles } from './file.js';
import { converted, isRecord, list, section } from '../../keys/fields.js';
import type { Quantity } from '../../keys/types.js';
import { moleculeSchema, readMolecule, type MoleculeKeys } from '../molecule.js';

/** A resolved job names the weights too, so that a saved run notices if they change. */
interface Files {
  file: string;
  weights: string[];
}

type States<Source> = Source | { mean: readonly Source[] };

/** A list has the states of its entries in turn. */
export interface AniKeys<
  Source = string | { file: string; weights?: string | readonly string[] },
  Molecule = string | MoleculeKeys<Quantity>,
> {
  ani: States<Source> | readonly States<Source>[];
  molecule: Molecule;
}

export type ResolvedAni = AniKeys<Files, MoleculeKeys>;

const files = orFile(
  section({ file: plainFile, weights: weightFiles.optional() }, 'the path of a JSON file'),
).transform(({ file, weights }): Files => ({ file, weights: weights ?? readDescription(file).weights }));

const states = converted<States<Files>>((value) =>
  isRecord(value) && 'mean' in value
    ? section({ mean: list(files, 'a list of JSON files') }, 'a mean')
    : files,
);

export const aniSchema: z.ZodType<ResolvedAni> = section(
  {
    ani: converted<ResolvedAni['ani']>((value) =>
      Array.isArray(value) ? list(states, 'a list of models') : states,
    ),
    molecule: moleculeSchema,
  },
  'an ANI model',
);

function loadDescriptions(
  entry: States<Files>,
  symbols: readonly string[],
  firstState: number,
): UnloadedMember[] {
  const sources = 'mean' in entry ? entry.mean : [entry];
  const members = sources.flatMap(({ file, weights: paths }) => {
    const description = readDescription(file);
    const { species } = description;
    const missing = symbols.find((symbol) => !species.includes(symbol));
    if (missing)
      throw new InputError(
        `the molecule has ${missing}, but ${file} has networks only for ${species.join(', ')}`,
      );
    const kinds = symbols.map((symbol) => species.indexOf(symbol));
    const share = 1 / (sources.length * paths.length);
    return paths.map((weights) => ({ ...description, weights, kinds, firstState, share }));
  });
  const counts = [...new Set(members.map(({ states }) => states))];
  if (counts.length > 1)
    throw new InputError(
      `the models of a mean must have the same number of states, not ${counts.join(' and ')}`,
    );
  return members;
}

export function buildAni({ ani, molecule }: ResolvedAni): Provider {
  const frame = readMolecule(molecule);
  const members: UnloadedMember[] = [];
  for (const entry of [ani].flat())
    members.push(...loadDescriptions(entry, frame.molecule.symbols, stateCount(members)));
  return {
    ...frame,
    warnings: [
      ...frame.warnings,
      ...unseenElectronWarnings(frame.molecule),
      ...cellWarnings('an ANI network', false, frame.molecule.cell),
    ],
    states: stateCount(members),
    gives: [],
    expensive: false,
    open: async (options, evaluations) =>
      (await import('./evaluator.js')).openAni(members, options, evaluations),
  };
}
