// xtb: tight binding for the ground state, and its force field.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { coordinateLines, readGradientFile } from '../../formats/turbomole.js';
import { dot } from '../../numerics/numbers.js';
import { turnedObliquely } from '../../numerics/oblique-rotation.js';
import { findCommand } from '../programs/command.js';
import {
  requireAtoms,
  checkOneState,
  type Atoms,
  type Driver,
  type ProgramOptions,
  type EngineSystem,
} from '../driver.js';
import { checkOwnSetting, isStated } from '../electrons.js';
import { fileCalculator, type Scratch } from '../programs/file-calculator.js';

export interface XtbOptions extends ProgramOptions {
  name: 'xtb';
  method: 'gfn1' | 'gfn2' | 'gfnff';
  /** Further ones for its command line. */
  arguments: string[];
}

/** Its default of 1 leaves errors in the gradient that show in the total energy. */
const ACCURACY = '0.01';
/** In bohr. A smaller one leaves overlaps below xtb's cutoff, and a larger one changes the gradient. */
const NUDGE = 2e-6;

const CHARGE = /^(--chrg|--charge|-c)$/;
const UNPAIRED = /^(--uhf|-u)$/;
/** These may bring walls, fields or charges that stay where they are, and a solvent's grid does. */
const FIXED_IN_SPACE = /^(--input|-I|--efield|--alpb|--gbsa|-g|--cosmo|--tmcosmo|--cpcmx)$/;
const TOPOLOGY = 'gfnff_topo';

interface Slope {
  energy: number;
  gradient: number[];
}

type Calculate = (position: number[]) => Promise<Slope>;

// Up to 6.7.1, xtb leaves an overlap that is zero out of the gradient, although its slope is not zero. That happens
// whenever two atoms share a coordinate (github.com/grimme-lab/xtb/pull/1208). These two keep them from doing so.

async function turned(position: number[], calculate: Calculate): Promise<Slope> {
  const { energy, gradient } = await calculate(turnedObliquely(position));
  return { energy, gradient: turnedObliquely(gradient, -1) };
}

async function nudged(position: number[], calculate: Calculate): Promise<Slope> {
  const shift = position.map((_, k) => NUDGE * Math.sin((k + 1) ** 2));
  const { energy, gradient } = await calculate(position.map((x, k) => x + shift[k]));
  return { energy: energy - dot(gradient, shift), gradient };
}

/** Of two settings xtb keeps the first, so ours is left out if the user gives it in any spelling. */
function flagsOf({ method, arguments: given }: XtbOptions, atoms: Atoms): string[] {
  const valueOf = (spellings: RegExp): string | undefined =>
    given.find((_, n) => n > 0 && spellings.test(given[n - 1]));
  const [level, unpaired] = [valueOf(/^--gfn$/), valueOf(UNPAIRED)];
  // xtb would go on with GFN2.
  if (level && !/^[012]$/.test(level))
    throw new InputError(`arguments: --gfn takes 0, 1 or 2, not ${level}. The force field is method: gfnff`);
  checkOwnSetting('arguments', atoms, 'charge', valueOf(CHARGE));
  checkOwnSetting('arguments', atoms, 'multiplicity', unpaired && Number(unpaired) + 1);
  const own: [words: string[], spellings: RegExp][] = [
    [method === 'gfnff' ? ['--gfnff'] : ['--gfn', method.slice(3)], /^--(gfn(\d|ff)?|gff)$/],
    [['--chrg', String(atoms.charge)], CHARGE],
    [['--uhf', String(atoms.multiplicity - 1)], UNPAIRED],
    [['--acc', ACCURACY], /^(--acc|-a)$/],
  ];
  return [
    ...own.flatMap(([words, spellings]) => (given.some((word) => spellings.test(word)) ? [] : words)),
    ...given,
  ];
}

function checkForceField(flags: string[], atoms: Atoms, { isClassicalPart }: EngineSystem): void {
  if (flags.includes('--norestart'))
    throw new InputError('arguments: with --norestart, GFN-FF would find its bonds anew at each geometry');
  if (isStated(atoms, 'multiplicity') && !isClassicalPart)
    throw new InputError(
      `GFN-FF has no spin, but the multiplicity is ${atoms.multiplicity}. Use gfn2 or gfn1`,
    );
}

export function xtbDriver(options: XtbOptions, system: EngineSystem): Driver {
  const atoms = requireAtoms('xtb', system);
  checkOneState('xtb', system);
  const flags = flagsOf(options, atoms);
  const isForceField = flags.some((word) => /^--(gfnff|gff)$/.test(word));
  if (isForceField) checkForceField(flags, atoms, system);
  const offAxes = flags.some((word) => FIXED_IN_SPACE.test(word)) ? nudged : turned;
  return {
    label: 'xtb',
    gives: [],
    cores: options.threads,
    open(runner) {
      const command = findCommand(options.command);
      const run = async (scratch: Scratch, task: string, position: number[]): Promise<void> => {
        scratch.write(
          'coord',
          ['$coord', ...coordinateLines(atoms.symbols, position), '$end', ''].join('\n'),
        );
        const output = await scratch.run([...command, 'coord', task, ...flags], [/(?<=^-1- ).*/m]);
        // It goes on without an option that it does not know.
        const [unknown] = /Unknown option '.*'/.exec(output) ?? [];
        if (unknown) throw new Error(`xtb: ${unknown}`);
      };
      const findTopology = async (scratch: Scratch): Promise<Buffer> => {
        await run(scratch, '--sp', atoms.geometry);
        return readFileSync(join(scratch.folder, TOPOLOGY));
      };
      // Bonds that were found anew at each geometry would make the energy jump, so those of the molecule's own are kept.
      let topology: Promise<Buffer> | undefined;
      return fileCalculator(runner, options, 1, async ({ position }, scratch) => {
        const calculate: Calculate = async (at) => {
          await run(scratch, '--grad', at);
          return readGradientFile(scratch.read('gradient'), atoms.symbols.length);
        };
        if (isForceField)
          writeFileSync(join(scratch.folder, TOPOLOGY), await (topology ??= findTopology(scratch)));
        const { energy, gradient } = await (isForceField
          ? calculate(position)
          : offAxes(position, calculate));
        return { energies: [energy], gradients: [gradient] };
      });
    },
  };
}
