// xtb: tight binding for the ground state.
import { coordinateLines, readGradientFile } from '../../formats/turbomole.js';
import { findCommand } from '../programs/command.js';
import {
  requireAtoms,
  checkOneState,
  type Driver,
  type ProgramOptions,
  type EngineSystem,
} from '../driver.js';
import { fileCalculator } from '../programs/file-calculator.js';

export interface XtbOptions extends ProgramOptions {
  name: 'xtb';
  method: 'gfn1' | 'gfn2';
  /** Further ones for its command line. */
  arguments: string[];
}

/** Its default of 1 leaves errors in the gradient that show in the total energy. */
const ACCURACY = '0.01';

export function xtbDriver(options: XtbOptions, system: EngineSystem): Driver {
  const { symbols, charge, multiplicity } = requireAtoms('xtb', system);
  checkOneState('xtb', system);
  // Of two settings xtb keeps the first, so ours is left out if the user gives it in any spelling.
  const own: [flag: string, value: string | number, spellings: RegExp][] = [
    ['--gfn', options.method.slice(3), /^--(gfn(\d|ff)?|gff)$/],
    ['--chrg', charge, /^(--chrg|--charge|-c)$/],
    ['--uhf', multiplicity - 1, /^(--uhf|-u)$/],
    ['--acc', ACCURACY, /^(--acc|-a)$/],
  ];
  const flags = own.flatMap(([flag, value, spellings]) =>
    options.arguments.some((word) => spellings.test(word)) ? [] : [flag, String(value)],
  );
  return {
    label: 'xtb',
    gives: [],
    cores: options.threads,
    open(runner) {
      const command = [...findCommand(options.command), 'coord', '--grad', ...flags, ...options.arguments];
      return fileCalculator(runner, options, 1, async ({ position }, scratch) => {
        scratch.write('coord', ['$coord', ...coordinateLines(symbols, position), '$end', ''].join('\n'));
        await scratch.run(command, [/(?<=^-1- ).*/m]);
        const { energy, gradient } = readGradientFile(scratch.read('gradient'), symbols.length);
        return { energies: [energy], gradients: [gradient] };
      });
    },
  };
}
