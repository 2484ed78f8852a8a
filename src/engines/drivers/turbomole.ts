// Turbomole, on a copy of the user's control file in which only the geometry and the wanted gradients change.
import { copyFileSync, existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, located } from '../../errors.js';
import { noteRead } from '../../formats/reads.js';
import { readText } from '../../formats/text.js';
import {
  bodyOf,
  coordinateLines,
  dataGroups,
  isGroup,
  readEgrad,
  readGradientFile,
  symbolsIn,
  type Egrad,
} from '../../formats/turbomole.js';
import { wordsOf } from '../../formats/words.js';
import { times } from '../../numerics/numbers.js';
import { findCommand } from '../programs/command.js';
import { requireAtoms, type Atoms, type Driver, type ProgramLimits, type EngineSystem } from '../driver.js';
import type { EngineReply } from '../protocol.js';
import type { Query } from '../provider.js';
import { fileCalculator, type Scratch } from '../programs/file-calculator.js';
import { checkOccupations } from './turbomole-electrons.js';

export interface TurbomoleOptions extends ProgramLimits {
  name: 'turbomole';
  control: string;
  /** Goes before the name of each of its programs, as for a container. */
  prefix: string[];
}

/** Those that the driver writes, and the results of earlier runs. */
const REPLACED = [
  'coord',
  'exopt',
  'energy',
  'grad',
  'couplingvector',
  'esgrad',
  'actual step',
  'intdef',
  'redundant',
];

const ERROR_PATTERN = /^.*(ended abnormally|convergence criteria cannot be satisfied|did not converge).*$/m;
const FILE = /\bfile=(\S+)/;

interface Control {
  /** Without those that are replaced. */
  groups: string[];
  /** That the groups name, in full. */
  files: string[];
  warnings: string[];
}

function checkControl(groups: string[], folder: string, symbols: string[], states: number): void {
  const group = (name: string): string | undefined => groups.find((group) => isGroup(group, name));
  if (!/^\$symmetry\s+c1\b/i.test(group('symmetry') ?? '$symmetry c1'))
    throw new InputError('a trajectory has no symmetry, so it needs $symmetry c1');
  const [, file] = FILE.exec(group('coord')?.split('\n')[0] ?? '') ?? [];
  const coord = (file ? dataGroups(readText(resolve(folder, file))) : groups).find((group) =>
    isGroup(group, 'coord'),
  );
  const own = symbolsIn(coord ?? '').join(' ');
  if (own.toLowerCase() !== symbols.join(' ').toLowerCase())
    throw new InputError(`its atoms are [${own}], but the molecule's are [${symbols.join(' ')}]`);
  const roots = Number(wordsOf(bodyOf(group('soes'))[0] ?? '')[1] ?? 0);
  if (!(roots >= states - 1))
    throw new InputError(`$soes has ${roots} excited states, and model.states needs ${states - 1}`);
}

function readControl(path: string, atoms: Atoms, { states, moreRoots }: EngineSystem): Control {
  const text = readText(path);
  return located(path, () => {
    const all = dataGroups(text);
    checkControl(all, dirname(path), atoms.symbols, states);
    const warnings = checkOccupations(all, dirname(path), atoms).map((warning) => `${path}: ${warning}`);
    const files: string[] = [];
    const groups = all
      .filter((group) => !REPLACED.some((name) => isGroup(group, name)))
      .map((group) =>
        // Each evaluation has its own copies, so that none writes to the user's files.
        group.replace(new RegExp(FILE, 'g'), (_, name: string) => {
          if (existsSync(resolve(dirname(path), name))) files.push(resolve(dirname(path), name));
          return `file=${basename(name)}`;
        }),
      )
      // Without them, the gradient is not that of the energy.
      .map((group) =>
        isGroup(group, 'dft') && !/weight derivatives/.test(group)
          ? `${group}\n   weight derivatives`
          : group,
      )
      .map((group) =>
        moreRoots && isGroup(group, 'soes')
          ? group.replace(/(?<=\n\s*\w+\s+)\d+/, (count) => String(Number(count) + moreRoots))
          : group,
      );
    // A basis set that has changed makes another job.
    files.forEach(noteRead);
    return { groups, files, warnings };
  });
}

function excitedReply(egrad: Egrad, { position }: Query, states: number, roots: number[]): EngineReply {
  const gradientOf = (wanted: number): number[] | undefined =>
    egrad.gradients.find(({ state = roots.length === 1 ? roots[0] : -1 }) => state === wanted)?.vector;
  const given = (i: number, j: number): number[] | undefined =>
    egrad.couplings.find(({ states: [bra, ket] = states === 2 ? [0, 1] : [] }) => bra === i && ket === j)
      ?.vector;
  const couplings = times(states, (i) =>
    times(states, (j) => (i === j ? position.map(() => 0) : (given(i, j) ?? given(j, i)?.map((d) => -d)))),
  );
  return {
    energies: egrad.energies.slice(0, states),
    gradients: times(states, gradientOf),
    couplings: couplings.flat().every(Boolean) ? (couplings as number[][][]) : undefined,
    oscillatorStrengths: [0, ...egrad.oscillatorStrengths.slice(0, states - 1)],
  };
}

async function runModule(scratch: Scratch, command: string[]): Promise<string> {
  const output = await scratch.run(command, [ERROR_PATTERN]);
  // Its programs may exit with status 0 all the same.
  const [errorLine] = ERROR_PATTERN.exec(output) ?? [];
  if (errorLine) throw new Error(`turbomole: ${errorLine.trim()}`);
  return output;
}

export function turbomoleDriver(options: TurbomoleOptions, system: EngineSystem): Driver {
  const atoms = requireAtoms('turbomole', system);
  const [{ symbols }, { states }] = [atoms, system];
  const { groups, files, warnings } = readControl(options.control, atoms, system);
  const has = (name: string): boolean => groups.some((group) => isGroup(group, name));
  const modules = [
    ...(['rij', 'ridft', 'rik'].some(has) ? ['ridft', 'rdgrad'] : ['dscf', 'grad']),
    ...(states > 1 ? ['egrad'] : []),
  ];
  return {
    label: 'turbomole',
    gives: states === 1 ? [] : has('nacme') ? ['couplings', 'oscillatorStrengths'] : ['oscillatorStrengths'],
    excitations: true,
    warnings,
    cores: options.threads,
    open(runner) {
      const [scf, grad, egrad] = modules.map((name) => findCommand([...options.prefix, name]));
      return fileCalculator(runner, options, states, async (query, scratch) => {
        const excited = query.gradients.filter((state) => state > 0);
        // egrad always computes one gradient at least.
        const roots = excited.length > 0 ? excited : [1];
        const own = [
          '$coord',
          ...coordinateLines(symbols, query.position),
          '$energy file=energy',
          '$grad file=gradient',
        ];
        for (const file of files) copyFileSync(file, join(scratch.folder, basename(file)));
        scratch.write(
          'control',
          [...groups, ...own, ...(egrad ? [`$exopt ${roots.join(',')}`] : []), '$end', ''].join('\n'),
        );
        await runModule(scratch, scf);
        const needsGround = !egrad || query.gradients.includes(0);
        if (needsGround) await runModule(scratch, grad);
        const ground = needsGround ? readGradientFile(scratch.read('gradient'), symbols.length) : undefined;
        if (!egrad) return { energies: [ground?.energy], gradients: [ground?.gradient] };
        const reply = excitedReply(readEgrad(await runModule(scratch, egrad)), query, states, roots);
        return { ...reply, gradients: reply.gradients?.with(0, ground?.gradient) };
      });
    },
  };
}
