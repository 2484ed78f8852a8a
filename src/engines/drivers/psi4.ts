// Psi4: EOM-CCSD, or any of its methods for the ground state.
import { InputError } from '../../errors.js';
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
import { isSymmetric } from '../excitations.js';
import { fileCalculator } from '../programs/file-calculator.js';
import { LOG } from '../programs/runner.js';

export interface Psi4Options extends ProgramOptions {
  name: 'psi4';
  method: string;
  basis: string;
  /** Solved for beyond the model's states, so that none of those is missed. */
  extraRoots: number;
  /** Psi4's own, such as scf_type. */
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
molecule = psi4.geometry(job["geometry"])
psi4.set_options(job["options"])
method, states = job["method"], job["states"]
if states > 1:
    # The solver aborts if it is asked for nearly as many roots as there are single excitations.
    size = psi4.core.BasisSet.build(molecule, "ORBITAL", psi4.core.get_global_option("BASIS"), quiet=True).nbf()
    pairs = (sum(molecule.Z(atom) for atom in range(molecule.natom())) - molecule.molecular_charge()) // 2
    roots = max(job["roots"], min(job["roots"] + job["spare"], int(pairs * (size - pairs)) // 3))
    psi4.set_options({"roots_per_irrep": [roots]})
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
    json.dump({"energies": energies, "gradients": gradients, "roots": roots if states > 1 else 0}, file)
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

/** The first guess takes this many orbitals on each side of the gap. Psi4's own 2 leaves whole symmetries out. */
const EXCITATION_RANGE = 6;
/** The guess ranks the states without their double excitations, and with symmetry a wrong choice is never mended. */
const SPARE_ROOTS = 3;

/** Refuses frozen orbitals where Psi4 has no gradient for them, or a wrong one. */
function checkFrozen({ method, options }: Psi4Options): void {
  const valueOf = (name: string): string =>
    String(Object.entries(options).find(([key]) => key.toLowerCase().split('__').at(-1) === name)?.[1] ?? 0);
  const isOn = (name: string): boolean => !/^(0|false|no|off)$/i.test(valueOf(name));
  if (isOn('num_frozen_uocc'))
    throw new InputError(
      "options: with num_frozen_uocc, Psi4's gradient is not that of its energy. Leave it out",
    );
  const frozen = ['freeze_core', 'num_frozen_docc'].find(isOn);
  const isFitted = /^df$/i.test(valueOf('cc_type')) && !/^eom/i.test(method);
  if (frozen && /^(eom-ccsd|ccsd|ccsd\(t\))$/i.test(method) && !isFitted)
    throw new InputError(`options: Psi4 has no gradient of ${method} with ${frozen}. Leave it out`);
}

interface Psi4Reply {
  energies: number[];
  /** How many were solved for. */
  roots: number;
}

/** In hartree. With many roots, the solver may fall onto vectors of no length, and call their energy of 0 converged. */
const SPURIOUS = 1e-7;

function checkConverged(output: string, reply: Psi4Reply): Psi4Reply {
  const {
    energies: [ground, ...excited],
    roots,
  } = reply;
  const counts = [...output.matchAll(/Procedure converged for (\d+) root/g)].map(([, count]) =>
    Number(count),
  );
  const hasAll = counts.length > 0 && counts.every((count) => count >= roots);
  if (roots > 0 && (!hasAll || excited.some((energy) => Math.abs(energy - ground) < SPURIOUS)))
    throw new Error(`psi4 did not converge all ${roots} excited states`);
  const [errorLine] = UNCONVERGED.exec(output) ?? [];
  if (errorLine) throw new Error(`psi4: ${errorLine.trim()}`);
  return reply;
}

export function psi4Driver(options: Psi4Options, system: EngineSystem): Driver {
  const { symbols, atomicNumbers, charge, multiplicity } = requireAtoms('psi4', system);
  const { states, moreRoots = 0 } = system;
  const isEom = options.method.toLowerCase() === 'eom-ccsd';
  if (!isEom) checkOneState(`${options.method} (unlike eom-ccsd)`, system);
  checkFrozen(options);
  // Each of its roots costs far more than one of TDDFT.
  const more = Math.ceil(moreRoots / 3);
  const roots = states - 1 + options.extraRoots;
  const settings = {
    basis: options.basis,
    ...(multiplicity > 1 && { reference: 'uhf' }),
    ...(states > 1 && { excitation_range: EXCITATION_RANGE + more }),
    ...options.options,
  };
  const method = isEom && states === 1 ? 'ccsd' : options.method;
  return {
    label: 'psi4',
    gives: [],
    excitations: true,
    cores: options.threads,
    open(runner) {
      const command = [...findCommand(options.command), '-n', String(options.threads), 'input.dat', 'stdout'];
      return fileCalculator(runner, options, states, async ({ position, gradients }, scratch) => {
        const geometry = [
          `${charge} ${multiplicity}`,
          ...byAtom(position).map((xyz, i) => `${symbols[i]} ${xyz.map((x) => x.toFixed(14)).join(' ')}`),
          ...['units bohr', 'no_com', 'no_reorient', 'symmetry c1'],
        ].join('\n');
        const solve = async (spare: number): Promise<Psi4Reply> => {
          const request = { geometry, options: settings, method, states, gradients, roots, spare };
          scratch.write('request.json', JSON.stringify(request));
          scratch.write('input.dat', INPUT);
          const output = await scratch.run(command, ERROR_PATTERNS);
          return checkConverged(output, parseJson(scratch.read('reply.json')) as Psi4Reply);
        };
        if (states === 1 || !isSymmetric(atomicNumbers, position)) return solve(more);
        return solve(more + SPARE_ROOTS).catch((error: unknown) => {
          // High roots often fail to converge, which is no reason to give up the low ones.
          if (scratch.read(LOG).includes('Procedure converged for')) return solve(more);
          throw error;
        });
      });
    },
  };
}
