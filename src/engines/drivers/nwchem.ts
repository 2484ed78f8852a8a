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
import type { EngineReply } from '../protocol.js';
import type { Query } from '../provider.js';
import { fileCalculator } from '../programs/file-calculator.js';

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

function excitedTask(
  { method, extraRoots }: NwchemOptions,
  atoms: Atoms,
  states: number,
  root?: number,
): string[] {
  return [
    'tddft',
    ...(method === 'tddft' ? [] : [' cis']),
    ` nroots ${states - 1 + extraRoots}`,
    ` target ${root ?? 1}`,
    ...(atoms.multiplicity === 1 ? [' notriplet'] : []),
    ...(root ? [' civecs', ' grad', `  root ${root}`, ' end'] : []),
    'end',
    `task tddft ${root ? 'gradient' : 'energy'}`,
  ];
}

function nwchemInput(options: NwchemOptions, atoms: Atoms, states: number, query: Query): string {
  const roots = query.gradients.filter((state) => state > 0).sort((a, b) => a - b);
  const tasks = [
    ...(query.gradients.includes(0) ? ['task dft gradient'] : states === 1 ? ['task dft energy'] : []),
    ...roots.flatMap((root) => excitedTask(options, atoms, states, root)),
    ...(states > 1 && roots.length === 0 ? excitedTask(options, atoms, states) : []),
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
    'dft',
    ` xc ${options.functional ?? 'hfexch 1.0'}`,
    ` mult ${atoms.multiplicity}`,
    ' iterations 100',
    // Noise in the gaps would make false minima for LZBL.
    ' convergence energy 1e-8 density 1e-6',
    'end',
    ...(states > 1 ? ['tddft', ' thresh 1e-5', 'end'] : []),
    options.input ?? '',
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
  return {
    label: 'nwchem',
    gives: states > 1 ? ['oscillatorStrengths'] : [],
    cores: options.threads,
    open(runner) {
      const command = findCommand(options.command);
      return fileCalculator(runner, options, states, async (query, scratch) => {
        scratch.write('input.nw', nwchemInput(options, atoms, states, query));
        return readNwchem(
          await scratch.run([...command, 'input.nw'], ERROR_PATTERNS),
          atoms.symbols.length,
          states,
        );
      });
    },
  };
}
