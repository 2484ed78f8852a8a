// A kernel's WGSL: its files, and the modules `columns` and `settings` that follow from its fields.
import { ROUND_STEPS, type Kernel } from '../ensemble/backend.js';
import {
  count,
  layOut,
  LEADING_COLUMNS,
  real,
  snakeCase,
  Status,
  tableLayout,
  type Field,
} from '../ensemble/fields.js';
import {
  cellAddresses,
  cellCount,
  INTERLEAVED_ROWS,
  packedColumns,
  RUN_CELLS,
  STACKED_ROWS,
  type Stage,
} from '../ensemble/stages.js';
import { registerWidth } from '../ensemble/workload.js';
import { DATA_TEXELS } from './data.js';
import { link } from './link.js';
import { Unroller } from './unroll.js';

export const WORKGROUP_ROWS = 64;

/** llvmpipe ends an invocation's loops after 65,535 iterations in all. */
const ITERATION_BUDGET = 65_000;

/** Settings that are copied to private variables, of which a shader has 8 KiB. */
const MOST_COPIED_VECTORS = 32;

/**
 * See `load_row` in entry_points.wgsl. Small parcels compile faster, but the whole row is moved once for each. So a row
 * gets as many as this, unless they would hold too few words or too many.
 */
const PARCELS = { count: 12, fewestWords: 8, mostWords: 32 };

const SHARED_CONSTANTS = {
  DATA_TEXELS,
  WORKGROUP_ROWS,
  ...Object.fromEntries(Object.entries(Status).map(([name, value]) => [name.toUpperCase(), value])),
};

function scalarType({ type }: Field): string {
  return type === 'real' ? 'f32' : 'u32';
}

/** The struct `Row`, and the functions that turn `row` into words and back. Stored columns come last. */
function declareRow(columns: readonly Field[]): string {
  const all = layOut(columns).fields;
  const fields = all.filter(({ stored }) => !stored);
  if (all.slice(0, fields.length).some(({ stored }) => stored))
    throw new Error('stored columns must follow all others');
  if (all.slice(0, -1).some(({ paired }) => paired)) throw new Error('only the last column may be paired');
  const places = all
    .slice(LEADING_COLUMNS.length)
    .map(({ name, offset }) => `const ${snakeCase(name).toUpperCase()}_COLUMN = ${offset}u;`);
  const members = fields.map((field) => {
    const type =
      field.length === undefined ? scalarType(field) : `array<${scalarType(field)}, ${field.length}>`;
    return `${snakeCase(field.name)}: ${type},`;
  });
  // A loop, which is unrolled later, is quicker to link than a line for each word.
  const eachWord = (statement: (member: string, word: string, type: string) => string): string[] =>
    fields.map((field) => {
      const { name, offset, length } = field;
      const member = `row.${snakeCase(name)}`;
      if (length === undefined) return statement(member, `words[${offset}]`, scalarType(field));
      const body = statement(`${member}[k]`, `words[${offset} + k]`, scalarType(field));
      return `for (var k = 0u; k < ${length}u; k++) { ${body} }`;
    });
  return [
    'import package::ensemble::row::row;',
    'alias Words = array<u32, constants::PADDED_WORDS>;',
    ...places,
    ...['struct Row {', ...members, '}'],
    'fn set_row(words: Words) {',
    ...eachWord((member, word, type) => `${member} = bitcast<${type}>(${word});`),
    '}',
    'fn row_words() -> Words {',
    'var words = Words();',
    ...eachWord((member, word) => `${word} = bitcast<u32>(${member});`),
    'return words;',
    '}\n',
  ].join('\n');
}

/** A function for each setting. A uniform struct would pad every array element to 16 bytes. */
function declareSettings(settings: readonly Field[]): string {
  return layOut(settings)
    .fields.map((field) => {
      const [parameter, index] = field.length === undefined ? ['', ''] : ['k: u32', ' + k'];
      const type = scalarType(field);
      const value = `bitcast<${type}>(package::ensemble::row::setting(${field.offset}u${index}))`;
      return `fn ${snakeCase(field.name)}(${parameter}) -> ${type} { return ${value}; }\n`;
    })
    .join('');
}

export function settingVectors(kernel: Kernel): number {
  return Math.max(1, Math.ceil(layOut(kernel.settings).width / 4));
}

function settingConstants(kernel: Kernel): Record<string, number> {
  const vectors = settingVectors(kernel);
  return { SETTING_VECTORS: vectors, COPIED_VECTORS: Math.min(vectors, MOST_COPIED_VECTORS) };
}

function parcels(words: number): Record<string, number> {
  const most = Math.min(PARCELS.mostWords, Math.max(PARCELS.fewestWords, words / PARCELS.count));
  const parcels = Math.ceil(words / most);
  const size = Math.ceil(words / parcels);
  return { ROW_WORDS: words, PARCEL_WORDS: size, PADDED_WORDS: parcels * size };
}

export interface KernelShader {
  source: string;
  /** The most rounds that one dispatch may take. */
  maxRounds: number;
}

/** Valid WGSL, with its loops as they were written. */
export function linkKernel(kernel: Kernel, roundSteps = ROUND_STEPS): string {
  const { modules, generated, constants } = kernel.shader;
  return link('ensemble/entry_points', {
    modules,
    generated: {
      ...generated,
      columns: declareRow([...LEADING_COLUMNS, ...kernel.columns]),
      settings: declareSettings(kernel.settings),
    },
    constants: {
      ...SHARED_CONSTANTS,
      ...constants,
      ...settingConstants(kernel),
      ROUND_STEPS: roundSteps,
      ...parcels(registerWidth(kernel)),
    },
  });
}

export function kernelShader(kernel: Kernel): KernelShader {
  // Rounds are shortened where the steps have long loops of their own.
  for (let steps = kernel.lockstep ? 1 : ROUND_STEPS; steps >= 1; steps /= 2) {
    const unroller = new Unroller(linkKernel(kernel, steps));
    // The loop over rounds makes one more pass, to find that it is done.
    const maxRounds = Math.floor(ITERATION_BUDGET / (1 + unroller.iterations('take_round'))) - 1;
    if (maxRounds >= 1) return { source: unroller.source(), maxRounds };
  }
  throw new Error('one step of this kernel has more loop iterations than a dispatch allows');
}

/** A stage's uniform: which rows take part and the size of their scratch, then its arguments. */
export const STAGE_HEADER_WORDS = 4;
export const STAGE_WORDS = 16;

function declareArguments({ addresses = {}, counts = {}, reals = {} }: Stage): string {
  const declared = [
    ...Object.keys({ ...addresses, ...counts }).map((name) => count(name)),
    ...Object.keys(reals).map((name) => real(name)),
  ];
  return declared
    .map((field, n) => {
      const value = `bitcast<${scalarType(field)}>(package::ensemble::cells::argument(${n}u))`;
      return `fn ${snakeCase(field.name)}() -> ${scalarType(field)} { return ${value}; }\n`;
    })
    .join('');
}

/** A packed column's place is its first cell, as is that of a piece of scratch. */
function declarePlaces({ columns, stages }: Kernel): string {
  const inTable = tableLayout(columns).fields.map(({ name, offset }) => [name, offset] as const);
  const places = { ...Object.fromEntries(inTable), ...(stages && cellAddresses(columns, stages)) };
  return Object.entries(places)
    .map(([name, at]) => `const ${snakeCase(name).toUpperCase()}_COLUMN = ${at}u;\n`)
    .join('');
}

export function linkStage(kernel: Kernel, stage: Stage): string {
  const { modules, generated, constants } = kernel.shader;
  return link('ensemble/stage', {
    modules: { ...modules, stage: stage.module },
    generated: {
      ...generated,
      columns: declarePlaces(kernel),
      settings: declareSettings(kernel.settings),
      arguments: declareArguments(stage),
    },
    constants: {
      ...SHARED_CONSTANTS,
      ...constants,
      ...stage.constants,
      ...settingConstants(kernel),
      INTERLEAVED_ROWS,
      RUN_CELLS,
      STACKED_ROWS,
      STACKED: stage.isStacked === true,
      COLUMN_CELLS: cellCount(packedColumns(kernel.columns)),
    },
  });
}

export function listingShader(): string {
  return link('ensemble/list_rows', { constants: SHARED_CONSTANTS });
}

export function sumsShader(): string {
  return link('ensemble/sums', { constants: SHARED_CONSTANTS });
}
