// The key `engine` of a model. See docs/engines.md.
import { z } from 'zod';
import type { Driver, EngineSystem } from '../../../engines/driver.js';
import { NWCHEM_METHODS, nwchemDriver, type NwchemOptions } from '../../../engines/drivers/nwchem.js';
import { isEngine, objectDriver, type Engine } from '../../../engines/drivers/object.js';
import { onnxDriver, type OnnxOptions } from '../../../engines/drivers/onnx.js';
import { programDriver, type ProtocolOptions } from '../../../engines/drivers/program.js';
import { psi4Driver, type Psi4Options } from '../../../engines/drivers/psi4.js';
import { qmmmDriver, type QmmmOptions } from '../../../engines/drivers/qmmm.js';
import { turbomoleDriver, type TurbomoleOptions } from '../../../engines/drivers/turbomole.js';
import { xtbDriver, type XtbOptions } from '../../../engines/drivers/xtb.js';
import { OPTIONAL_OUTPUTS } from '../../../engines/provider.js';
import {
  byName,
  checked,
  choice,
  converted,
  keysOf,
  list,
  mustBe,
  positive,
  quantity,
  section,
  whole,
} from '../../keys/fields.js';
import { filePath } from '../../keys/files.js';
import { command, limits, withPaths, words } from './program-keys.js';

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias could not refer to itself
interface QmmmEngine extends QmmmOptions<EngineOptions> {}

type NamedEngine =
  ProtocolOptions | NwchemOptions | Psi4Options | XtbOptions | TurbomoleOptions | OnnxOptions | QmmmEngine;

export type EngineOptions = NamedEngine | Engine;

/** The length of a C-H bond over that of a C-C bond. */
const LINK_SCALE = 0.709;

/** It goes into the program's input, where a quote, a semicolon or a new line would start something else. */
function inputWord(what: string): z.ZodType<string> {
  return z.string(mustBe(what)).regex(/^\w[\w ()*+,./-]*$/, mustBe(what));
}

const basis = inputWord('the name of a basis set, such as 6-31g');
const gives = z
  .array(choice('quantity', OPTIONAL_OUTPUTS), mustBe('a list, such as [couplings]'))
  .default([]);
const tensor = z.string(mustBe('the name of a tensor'));

const link = section(
  {
    inside: whole(0),
    outside: whole(0),
    scale: quantity('pure number')
      .refine((share) => share > 0 && share <= 1, mustBe('above 0 and at most 1'))
      .default(LINK_SCALE),
  },
  'a bond, such as {inside: 0, outside: 4}',
);

const onnxOutputs = section(
  {
    energies: tensor.default('energies'),
    gradients: tensor.optional(),
    forces: tensor.optional(),
    couplings: tensor.optional(),
  },
  "the network's names for its outputs",
)
  .refine(({ gradients, forces }) => !gradients || !forces, 'give gradients or forces, not both')
  .transform((names) => (names.forces ? names : { ...names, gradients: names.gradients ?? 'gradients' }));

interface EngineType {
  /** Its keys besides `name`. */
  keys: z.ZodRawShape;
  driver(options: never, system: EngineSystem): Driver;
}

/** A resolved job holds only the functions, since the rest of the object need not be fit for JSON. */
function boundEngine(engine: Engine): Engine {
  return {
    gives: checked(gives, engine.gives, ['gives']),
    ...(engine.evaluate && { evaluate: engine.evaluate.bind(engine) }),
    ...(engine.evaluateBatch && { evaluateBatch: engine.evaluateBatch.bind(engine) }),
  };
}

export const engineSchema: z.ZodType<EngineOptions> = converted<EngineOptions>((value) =>
  isEngine(value) ? boundEngine(value) : namedEngine,
);

/** Every engine that a job may name. The drivers are in src/engines/drivers. */
const ENGINES: Record<NamedEngine['name'], EngineType> = {
  program: {
    driver: programDriver,
    keys: { command, gives, ...limits },
  },
  nwchem: {
    driver: nwchemDriver,
    keys: {
      method: choice('method', NWCHEM_METHODS),
      basis,
      functional: inputWord('a functional, such as b3lyp').optional(),
      extraRoots: whole(0, 100).default(1),
      input: z.string(mustBe("lines of NWChem's input")).optional(),
      command: command.default(['nwchem']),
      ...limits,
    },
  },
  psi4: {
    driver: psi4Driver,
    keys: {
      method: inputWord('a method, such as eom-ccsd'),
      basis,
      extraRoots: whole(0, 100).default(0),
      options: z
        .record(
          z.string(),
          z.union([z.string(), z.number(), z.boolean()], mustBe('a word or a number')),
          mustBe('names with values'),
        )
        .default({}),
      command: command.default(['psi4']),
      ...limits,
    },
  },
  xtb: {
    driver: xtbDriver,
    keys: {
      method: choice('method', ['gfn2', 'gfn1', 'gfnff']).default('gfn2'),
      arguments: words.transform((all) => withPaths(all)),
      command: command.default(['xtb']),
      ...limits,
    },
  },
  turbomole: {
    driver: turbomoleDriver,
    keys: {
      control: filePath,
      prefix: words.transform((all) => withPaths(all, true)),
      ...limits,
    },
  },
  onnx: {
    driver: onnxDriver,
    keys: {
      file: filePath,
      inputs: section(
        {
          position: tensor.default('position'),
          atomicNumbers: tensor.optional(),
          charge: tensor.optional(),
          multiplicity: tensor.optional(),
          cell: tensor.optional(),
        },
        "the network's names for its inputs",
      ).prefault({}),
      outputs: onnxOutputs.prefault({}),
      length: positive('length').default(1),
      energy: positive('energy').default(1),
    },
  },
  qmmm: {
    driver: (options: QmmmEngine, system) => qmmmDriver(options, system, driverOf),
    keys: {
      qm: engineSchema,
      mm: engineSchema,
      mmRegion: engineSchema.optional(),
      atoms: list(whole(0), 'the atoms of the quantum region, counted from 0'),
      links: z.array(link, mustBe('a list of bonds')).default([]),
      charge: z.int(mustBe('a whole number')).optional(),
      multiplicity: whole(1).optional(),
    },
  },
};

const namedEngine = byName(
  'engine',
  Object.fromEntries(Object.entries(ENGINES).map(([name, { keys }]) => [name, keysOf(name, keys)])),
) as z.ZodType as z.ZodType<NamedEngine>;

export function driverOf(engine: EngineOptions, system: EngineSystem): Driver {
  return isEngine(engine)
    ? objectDriver(engine, system)
    : ENGINES[engine.name].driver(engine as never, system);
}
