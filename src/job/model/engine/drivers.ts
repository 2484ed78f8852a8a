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
import { InputError } from '../../../errors.js';
import { exists } from '../../../formats/disk.js';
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

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an alias could not refer to itself
interface Combined extends QmmmOptions<EngineOptions> {}

type Named =
  ProtocolOptions | NwchemOptions | Psi4Options | XtbOptions | TurbomoleOptions | OnnxOptions | Combined;

export type EngineOptions = Named | Engine;

/** The most that a timer can wait, about 24 days. */
const MOST_SECONDS = 2e6;
/** The length of a C-H bond over that of a C-C bond. */
const LINK_SCALE = 0.709;

const word = z
  .union([z.string(), z.number()], mustBe('a word'))
  .transform(String)
  .refine((text) => !text.includes('\0'), mustBe('a word'));

/** Programs run in scratch folders, so a word that names a file beside the job becomes its full path. */
function withPaths(words: string[], startsWithProgram = false): string[] {
  return words.map((text, n) => {
    const isProgram = startsWithProgram && n === 0;
    if (!(isProgram ? /[\\/]/ : /\w\.\w|[\\/]/).test(text)) return text;
    const path = filePath.parse(text);
    return isProgram || exists(path) ? path : text;
  });
}

const command = converted<string[]>((value) => {
  if (typeof value === 'string' && /\s/.test(value) && !exists(filePath.parse(value)))
    throw new InputError('no shell reads it, so give a list of words, such as [python3, engine.py]');
  const words = list(word, 'a list of words, such as [python3, engine.py]');
  return z
    .preprocess(() => (typeof value === 'string' ? [value] : value), words)
    .transform((all) => withPaths(all, true));
});

const words = z.array(word, mustBe('a list of words')).default([]);

const limits = {
  maxSeconds: quantity('pure number')
    .refine(
      (seconds) => seconds > 0 && seconds <= MOST_SECONDS,
      mustBe(`above 0 and at most ${MOST_SECONDS}`),
    )
    .default(3600),
  threads: whole(1, 1024).default(1),
};

/** It goes into the program's input, where a quote, a semicolon or a new line would start something else. */
function term(what: string): z.ZodType<string> {
  return z.string(mustBe(what)).regex(/^\w[\w ()*+,./-]*$/, mustBe(what));
}

const basis = term('the name of a basis set, such as 6-31g');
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

function keys(name: Named['name'], shape: z.ZodRawShape): z.ZodType<Named> {
  return keysOf(name, shape) as z.ZodType as z.ZodType<Named>;
}

/** A resolved job holds only the functions, since the rest of the object need not be fit for JSON. */
function bound(engine: Engine): Engine {
  return {
    gives: checked(gives, engine.gives, ['gives']),
    ...(engine.evaluate && { evaluate: engine.evaluate.bind(engine) }),
    ...(engine.evaluateBatch && { evaluateBatch: engine.evaluateBatch.bind(engine) }),
  };
}

export const engineSchema: z.ZodType<EngineOptions> = converted<EngineOptions>((value) =>
  isEngine(value) ? bound(value) : named,
);

const named = byName<Named>('engine', {
  program: keys('program', { command, gives, ...limits }),
  nwchem: keys('nwchem', {
    method: choice('method', NWCHEM_METHODS),
    basis,
    functional: term('a functional, such as b3lyp').optional(),
    extraRoots: whole(0, 100).default(1),
    input: z.string(mustBe("lines of NWChem's input")).optional(),
    command: command.default(['nwchem']),
    ...limits,
  }),
  psi4: keys('psi4', {
    method: term('a method, such as eom-ccsd'),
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
  }),
  xtb: keys('xtb', {
    method: choice('method', ['gfn2', 'gfn1']).default('gfn2'),
    arguments: words.transform((all) => withPaths(all)),
    command: command.default(['xtb']),
    ...limits,
  }),
  turbomole: keys('turbomole', {
    control: filePath,
    prefix: words.transform((all) => withPaths(all, true)),
    ...limits,
  }),
  onnx: keys('onnx', {
    file: filePath,
    inputs: section(
      { position: tensor.default('position'), atomicNumbers: tensor.optional() },
      "the network's names for its inputs",
    ).prefault({}),
    outputs: onnxOutputs.prefault({}),
    length: positive('length').default(1),
    energy: positive('energy').default(1),
  }),
  qmmm: keys('qmmm', {
    qm: engineSchema,
    mm: engineSchema,
    mmRegion: engineSchema.optional(),
    atoms: list(whole(0), 'the atoms of the quantum region, counted from 0'),
    links: z.array(link, mustBe('a list of bonds')).default([]),
    charge: z.int(mustBe('a whole number')).optional(),
    multiplicity: whole(1).optional(),
  }),
});

const DRIVERS = {
  program: programDriver,
  nwchem: nwchemDriver,
  psi4: psi4Driver,
  xtb: xtbDriver,
  turbomole: turbomoleDriver,
  onnx: onnxDriver,
  qmmm: (options: Combined, system: EngineSystem): Driver => qmmmDriver(options, system, driverOf),
};

export function driverOf(engine: EngineOptions, system: EngineSystem): Driver {
  return isEngine(engine) ? objectDriver(engine, system) : DRIVERS[engine.name](engine as never, system);
}
