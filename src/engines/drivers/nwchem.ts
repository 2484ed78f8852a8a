// NWChem: Hartree-Fock and DFT, with CIS, TDA or TDDFT for the excited states.
import { InputError } from '../../errors.js';
import { byAtom } from '../../models/molecule.js';
import { times } from '../../numerics/numbers.js';
import { findCommand } from '../programs/command.js';
import {
  requireAtoms,
  checkOneState,
  type Atoms,
  type Driver,
  type ProgramOptions,
  type EngineSystem,
} from '../driver.js';
import { checkOwnSetting } from '../electrons.js';
import { isSymmetric } from '../excitations.js';
import type { EngineReply } from '../protocol.js';
import type { Query } from '../provider.js';
import { fileCalculator } from '../programs/file-calculator.js';
import { checkCorePotentials, corePotentialLines } from './nwchem-cores.js';

export const NWCHEM_METHODS = ['hf', 'dft', 'cis', 'tda', 'tddft'] as const;

export interface NwchemOptions extends ProgramOptions {
  name: 'nwchem';
  method: (typeof NWCHEM_METHODS)[number];
  basis: string;
  functional?: string;
  /** Solved for beyond the model's states, so that none of those is missed. */
  extraRoots: number;
  /** Directives that go before the tasks. */
  input?: string;
}

/** It puts the reason for stopping between rules, above the line of input that it had reached. */
const ERROR_PATTERNS = [
  /^.*failed to converge.*$/im,
  /^.*(?=(\n -+){2}\n\s+current input line)/m,
  /^.*ARMCI Error.*$/m,
];

/** Other names are those of fitting sets. */
const OWN_BASIS = /^(ecp\b|basis\b(?!\s+"(?!ao basis)))/;

/** Those of `input`, in lower case and without comments. */
function statementsOf({ input = '' }: NwchemOptions): string[] {
  return input
    .toLowerCase()
    .replace(/#.*/g, '')
    .split(/[;\n]/)
    .map((line) => line.trim());
}

/** Refuses what would undo the job's own keys, or give a gradient that is not that of the energy. Returns warnings. */
function checkInput(options: NwchemOptions, atoms: Atoms, states: number): string[] {
  const statements = statementsOf(options);
  const find = (pattern: RegExp): RegExpExecArray | null | undefined =>
    statements.map((line) => pattern.exec(line)).findLast(Boolean);
  checkOwnSetting('input', atoms, 'charge', find(/^charge\s+(\S+)/)?.[1]);
  checkOwnSetting('input', atoms, 'multiplicity', find(/^mult\s+-?(\S+)/)?.[1]);
  if (find(/^geometry\b(?!\s+(?!"?geometry)")/))
    throw new InputError(
      'input: a geometry there would take the place of every position. Give it in model.molecule',
    );
  if (find(/^(dftmp2|xc\b.*\bmp2)\b/) ?? /\bmp2\b/i.test(options.functional ?? ''))
    throw new InputError(
      'the MP2 part of a double hybrid is not in the energy that is read. Use another functional',
    );
  return states > 1 && find(/^cosmo\b/)
    ? [
        "with cosmo, NWChem's gradients of excited states are not those of their energies. hopswarm verify shows by how much.",
      ]
    : [];
}

/**
 * Before 7.2, TDA's gradient is wrong unless there is exact exchange (github.com/nwchemgit/nwchem/issues/698). A trace
 * of that cures it, and changes the energy in its eighth digit.
 */
const TRACE_OF_EXCHANGE = 'hfexch 1e-7';

function lacksExchange({ method }: NwchemOptions, output: string): boolean {
  return (
    method === 'tda' &&
    /\(NWChem\) ([1-6]\.|7\.[01])/.test(output) &&
    !output.includes('Hartree-Fock (Exact) Exchange')
  );
}

/**
 * The solver starts from one pair of orbitals for each root, and finds no state of a symmetry that those lack.
 * It lowers a count that is beyond the basis by itself.
 */
function rootCount(
  { extraRoots }: NwchemOptions,
  { states, moreRoots = 0 }: EngineSystem,
  atoms: Atoms,
  position: number[],
): number {
  const spare = isSymmetric(atoms.atomicNumbers, position) ? states + 6 : 2;
  return states - 1 + extraRoots + spare + moreRoots;
}

function excitedTask({ method }: NwchemOptions, atoms: Atoms, roots: number, root?: number): string[] {
  return [
    'tddft',
    ...(method === 'tddft' ? [] : [' cis']),
    ` nroots ${roots}`,
    ` target ${root ?? 1}`,
    ...(atoms.multiplicity === 1 ? [' notriplet'] : []),
    ...(root ? [' civecs', ' grad', `  root ${root}`, ' end'] : []),
    'end',
    `task tddft ${root ? 'gradient' : 'energy'}`,
  ];
}

function nwchemInput(options: NwchemOptions, system: EngineSystem, atoms: Atoms, query: Query): string {
  const [{ states }, count] = [system, rootCount(options, system, atoms, query.position)];
  const roots = query.gradients.filter((state) => state > 0).sort((a, b) => a - b);
  const tasks = [
    ...(query.gradients.includes(0) ? ['task dft gradient'] : states === 1 ? ['task dft energy'] : []),
    ...roots.flatMap((root) => excitedTask(options, atoms, count, root)),
    ...(states > 1 && roots.length === 0 ? excitedTask(options, atoms, count) : []),
  ];
  return [
    'start job',
    'permanent_dir .',
    'scratch_dir .',
    `charge ${atoms.charge}`,
    'geometry units au nocenter noautosym noautoz',
    ...byAtom(query.position).map(
      (xyz, i) => ` ${atoms.symbols[i]} ${xyz.map((x) => x.toFixed(14)).join(' ')}`,
    ),
    'end',
    'basis',
    ` * library "${options.basis}"`,
    'end',
    ...(statementsOf(options).some((line) => OWN_BASIS.test(line))
      ? []
      : corePotentialLines(options.basis, atoms)),
    'dft',
    ` xc ${options.functional ?? 'hfexch 1.0'}`,
    ` mult ${atoms.multiplicity}`,
    ' iterations 100',
    // Noise in the gaps would make false minima for LZBL.
    ' convergence energy 1e-8 density 1e-6',
    'end',
    ...(states > 1 ? ['tddft', ' thresh 1e-5', 'end'] : []),
    // With nodisk, excited states get wrong gradients (github.com/nwchemgit/nwchem/issues/1291).
    (states > 1 ? options.input?.replace(/\bnodisk\b/gi, '') : options.input) ?? '',
    ...tasks,
    '',
  ].join('\n');
}

/** The table after the last match of `title`. Its numbers have six decimals, and may touch. */
function gradientAfter(title: RegExp, output: string, atoms: number): number[] | undefined {
  const found = [...output.matchAll(title)].at(-1);
  const lines = found && output.slice(found.index + found[0].length).split('\n');
  const rows = lines?.filter((line) => /^\s*\d+\s+[a-z]/i.test(line)).slice(0, atoms);
  return rows?.flatMap((row) => (row.match(/-?\d+\.\d{6}|NaN|\*+/g) ?? []).slice(3).map(Number));
}

function readNwchem(output: string, atoms: number, states: number): EngineReply {
  const ground = Number([...output.matchAll(/Total DFT energy =\s*(\S+)/g)].at(-1)?.[1]);
  const last = output.split('Convergence criterion met').slice(1).at(-1) ?? '';
  const roots = [...last.matchAll(/^\s*Root\s+\d+\s.*?(\S+) a\.u\./gm)].map(([, energy]) => Number(energy));
  const strengths = [...last.matchAll(/Dipole Oscillator Strength\s+(\S+)/g)].map(([, f]) => Number(f));
  if (roots.length < states - 1)
    throw new Error(`nwchem converged ${roots.length} of ${states - 1} excited states`);
  const title = (state: number): RegExp =>
    new RegExp(state === 0 ? '\\sDFT ENERGY GRADIENTS' : `Root\\s+${state}\\s+TDDFT ENERGY GRADIENTS`, 'g');
  return {
    energies: [0, ...roots.slice(0, states - 1)].map((excitation) => ground + excitation),
    gradients: times(states, (state) => gradientAfter(title(state), output, atoms)),
    oscillatorStrengths: [0, ...strengths.slice(0, states - 1)],
  };
}

export function nwchemDriver(options: NwchemOptions, system: EngineSystem): Driver {
  const { method, functional } = options;
  const [atoms, { states }] = [requireAtoms('nwchem', system), system];
  if (method === 'hf' || method === 'dft') checkOneState(method, system);
  if ((method === 'hf' || method === 'cis') === (functional !== undefined))
    throw new InputError(
      functional ? `${method} takes no functional` : `${method} needs a functional, such as b3lyp`,
    );
  const warnings = checkInput(options, atoms, states);
  return {
    label: 'nwchem',
    gives: states > 1 ? ['oscillatorStrengths'] : [],
    excitations: true,
    warnings,
    cores: options.threads,
    open(runner) {
      const command = findCommand(options.command);
      const mended = { ...options, functional: `${functional} ${TRACE_OF_EXCHANGE}` };
      let isMended = false;
      return fileCalculator(runner, options, states, async (query, scratch) => {
        const run = (used: NwchemOptions): Promise<string> => {
          scratch.write('input.nw', nwchemInput(used, system, atoms, query));
          return scratch.run([...command, 'input.nw'], ERROR_PATTERNS);
        };
        let output = await run(isMended ? mended : options);
        if (states > 1 && lacksExchange(options, output)) {
          isMended = true;
          output = await run(mended);
          if (lacksExchange(options, output))
            throw new Error(
              "before NWChem 7.2, tda's gradients are wrong without exact exchange. Leave xc out of input",
            );
        }
        checkCorePotentials(output, atoms);
        return readNwchem(output, atoms.symbols.length, states);
      });
    },
  };
}
