// Where a program is, and the environment that it gets.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, resolve } from 'node:path';
import { InputError } from '../../errors.js';

/** The user's own values come before these. Without them, Open MPI listens on every interface, even for one process. */
const DEFAULTS = {
  PYTHONUNBUFFERED: '1',
  OMPI_MCA_ess_singleton_isolated: '1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: '127.0.0.1/8',
};

const THREAD_COUNTS = ['OMP_NUM_THREADS', 'MKL_NUM_THREADS', 'OPENBLAS_NUM_THREADS', 'OPENMM_CPU_THREADS'];

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The command with the full path of its program. */
export function findCommand([program, ...rest]: readonly string[]): string[] {
  const folders = isAbsolute(program) ? [''] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const names = process.platform === 'win32' ? [program, `${program}.exe`] : [program];
  const found = folders.flatMap((folder) => names.map((name) => resolve(folder, name))).find(isProgram);
  if (found) return [found, ...rest];
  throw new InputError(
    `model.engine: the program ${JSON.stringify(program)} ` +
      (isAbsolute(program) ? 'does not exist, or is not executable' : 'was not found on the PATH'),
  );
}

export function environmentFor(threads: number): NodeJS.ProcessEnv {
  return {
    ...DEFAULTS,
    ...process.env,
    ...Object.fromEntries(THREAD_COUNTS.map((name) => [name, `${threads}`])),
  };
}
