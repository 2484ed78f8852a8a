// Psi4: EOM-CCSD, or any of its methods for the ground state.
import { parseJson } from '../../formats/json.js';
import { byAtom } from '../../models/molecule.js';
import { findCommand } from '../programs/command.js';
import {
  requireAtoms,
  checkOneState,
  type Driver,
  type ProgramOptions,
  type EngineSystem,
} from '../driver.js';
import { fileCalculator } from '../programs/file-calculator.js';

export interface Psi4Options extends ProgramOptions {
  name: 'psi4';
  method: string;
  basis: string;
  /** Solved for beyond the model's states, so that none of those is missed. */
  extraRoots: number;
  /** Psi4's own, such as freeze_core. */
  options: Record<string, string | number | boolean>;
}

/** An input is Python, so it is always the same, and takes the job's words as data. */
const INPUT = `import atexit, json, os, sys
def leave():
    sys.stdout.flush()
    psi4.core.flush_outfile()
    os._exit(1)
# After an error in its coupled-cluster codes, Psi4's own clean-up can hang. The last to be registered runs first.
atexit.register(leave)
with open("request.json") as file:
    job = json.load(file)
psi4.core.IOManager.shared_object().set_default_path(".")
psi4.geometry(job["geometry"])
psi4.set_options(job["options"])
method, states = job["method"], job["states"]
gradients = [None] * states
for state in sorted(job["gradients"]):
    psi4.core.clean()
    if state > 0:
        psi4.set_options({"prop_root": state})
    slope = psi4.gradient("ccsd" if state == 0 and states > 1 else method)
    gradients[state] = slope.np.tolist()
if max(job["gradients"], default=-1) < min(1, states - 1):
    psi4.core.clean()
    psi4.energy(method)
values = psi4.core.variables()
names = ["CCSD TOTAL ENERGY"] + ["CC ROOT %d TOTAL ENERGY" % root for root in range(1, states)]
energies = [values.get(name) for name in (names if states > 1 else ["CURRENT ENERGY"])]
with open("reply.json", "w") as file:
    json.dump({"energies": energies, "gradients": gradients}, file)
atexit.unregister(leave)
`;

/** The coupled-cluster codes go on after these. */
const UNCONVERGED = /^.*(not converged|did not converge|could not converge).*$/im;

const ERROR_PATTERNS = [
  UNCONVERGED,
  /^Algorithm failure.*/m,
  /^\S*(Error|NotFound|Exception): +\S.*/m,
  /^Fatal Error.*/m,
];

export function psi4Driver(options: Psi4Options, system: EngineSystem): Driver {
  const [{ symbols, charge, multiplicity }, { states }] = [requireAtoms('psi4', system), system];
  const isEom = options.method.toLowerCase() === 'eom-ccsd';
  if (!isEom) checkOneState(`${options.method} (unlike eom-ccsd)`, system);
  const roots = states - 1 + options.extraRoots;
  const settings = {
    basis: options.basis,
    ...(multiplicity > 1 && { reference: 'uhf' }),
    ...(states > 1 && { roots_per_irrep: [roots] }),
    ...options.options,
  };
  const method = isEom && states === 1 ? 'ccsd' : options.method;
  return {
    label: 'psi4',
    gives: [],
    cores: options.threads,
    open(runner) {
      const command = [...findCommand(options.command), '-n', String(options.threads), 'input.dat', 'stdout'];
      return fileCalculator(runner, options, states, async ({ position, gradients }, scratch) => {
        const geometry = [
          `${charge} ${multiplicity}`,
          ...byAtom(position).map((xyz, i) => `${symbols[i]} ${xyz.map((x) => x.toFixed(14)).join(' ')}`),
          ...['units bohr', 'no_com', 'no_reorient', 'symmetry c1'],
        ].join('\n');
        scratch.write(
          'request.json',
          JSON.stringify({ geometry, options: settings, method, states, gradients }),
        );
        scratch.write('input.dat', INPUT);
        const output = await scratch.run(command, ERROR_PATTERNS);
        const counts = [...output.matchAll(/Procedure converged for (\d+) root/g)].map(([, count]) =>
          Number(count),
        );
        if (states > 1 && !(counts.length > 0 && counts.every((count) => count >= roots)))
          throw new Error(`psi4 did not converge all ${roots} excited states`);
        const [errorLine] = UNCONVERGED.exec(output) ?? [];
        if (errorLine) throw new Error(`psi4: ${errorLine.trim()}`);
        return parseJson(scratch.read('reply.json'));
      });
    },
  };
}
