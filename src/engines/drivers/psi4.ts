// Psi4: EOM-CCSD, or any of its methods for the ground state.
import { parseJson } from '../../formats/json.js';
import { byAtom } from '../../models/molecule.js';
import { times } from '../../numerics/numbers.js';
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
def energies_found():
    values = psi4.core.variables()
    names = ["CCSD TOTAL ENERGY"] + ["CC ROOT %d TOTAL ENERGY" % root for root in range(1, states)]
    return [values.get(name) for name in (names if states > 1 else ["CURRENT ENERGY"])]
def energies_at(geometry):
    psi4.core.clean()
    psi4.geometry(geometry)
    psi4.energy(method)
    return energies_found()
gradients = [None] * states
for state in sorted(job["gradients"]):
    psi4.core.clean()
    if state > 0:
        psi4.set_options({"prop_root": state})
    slope = psi4.gradient("ccsd" if state == 0 and states > 1 else method)
    gradients[state] = slope.np.tolist()
has_all = max(job["gradients"], default=-1) >= min(1, states - 1)
energies = energies_found() if has_all else energies_at(job["geometry"])
moved = [energies_at(geometry) for geometry in job["moved"]]
with open("reply.json", "w") as file:
    json.dump({"energies": energies, "gradients": gradients, "moved": moved, "roots": roots if states > 1 else 0}, file)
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

/** In bohr. The energies are then converged tightly enough to leave an error of 10⁻⁵ in a gradient. */
const DIFFERENCE_STEP = 0.002;

/** The option that freezes orbitals, if Psi4 then has no analytic gradient or a wrong one. */
function optionWithoutGradient({ method, options }: Psi4Options): string | undefined {
  const valueOf = (name: string): string =>
    String(Object.entries(options).find(([key]) => key.toLowerCase().split('__').at(-1) === name)?.[1] ?? 0);
  const isOn = (name: string): boolean => !/^(0|false|no|off)$/i.test(valueOf(name));
  const isFitted = /^df$/i.test(valueOf('cc_type')) && !/^eom/i.test(method);
  const needsCore = /^(eom-ccsd|ccsd|ccsd\(t\))$/i.test(method) && !isFitted;
  return ['num_frozen_uocc', ...(needsCore ? ['freeze_core', 'num_frozen_docc'] : [])].find(isOn);
}

interface Psi4Reply {
  energies: number[];
  gradients: unknown[];
  /** The energies after a step up and a step down along each coordinate, if those were asked for. */
  moved: number[][];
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

function withDifferences(reply: Psi4Reply): Psi4Reply {
  const { energies, moved } = reply;
  if (moved.length === 0) return reply;
  const slopes = (state: number): number[] =>
    times(moved.length / 2, (k) => (moved[2 * k][state] - moved[2 * k + 1][state]) / (2 * DIFFERENCE_STEP));
  return { ...reply, gradients: times(energies.length, slopes) };
}

export function psi4Driver(options: Psi4Options, system: EngineSystem): Driver {
  const { symbols, atomicNumbers, charge, multiplicity } = requireAtoms('psi4', system);
  const { states, moreRoots = 0 } = system;
  const isEom = options.method.toLowerCase() === 'eom-ccsd';
  if (!isEom) checkOneState(`${options.method} (unlike eom-ccsd)`, system);
  const frozen = optionWithoutGradient(options);
  // Each of its roots costs far more than one of TDDFT.
  const more = Math.ceil(moreRoots / 3);
  const roots = states - 1 + options.extraRoots;
  const settings = {
    basis: options.basis,
    ...(multiplicity > 1 && { reference: 'uhf' }),
    ...(states > 1 && { excitation_range: EXCITATION_RANGE + more }),
    ...(frozen && { e_convergence: 1e-9, d_convergence: 1e-9 }),
    ...options.options,
  };
  const method = isEom && states === 1 ? 'ccsd' : options.method;
  const geometryOf = (position: number[]): string =>
    [
      `${charge} ${multiplicity}`,
      ...byAtom(position).map((xyz, i) => `${symbols[i]} ${xyz.map((x) => x.toFixed(14)).join(' ')}`),
      ...['units bohr', 'no_com', 'no_reorient', 'symmetry c1'],
    ].join('\n');
  const cost = `with ${frozen}, Psi4 has no analytic gradient of ${method}, so each takes ${6 * symbols.length} more energies. It is faster without.`;
  return {
    label: 'psi4',
    gives: [],
    excitations: true,
    warnings: frozen ? [cost] : [],
    cores: options.threads,
    open(runner) {
      const command = [...findCommand(options.command), '-n', String(options.threads), 'input.dat', 'stdout'];
      return fileCalculator(runner, options, states, async ({ position, gradients }, scratch) => {
        const moved =
          frozen && gradients.length > 0
            ? position.flatMap((x, k) => [1, -1].map((sign) => position.with(k, x + sign * DIFFERENCE_STEP)))
            : [];
        const places = { geometry: geometryOf(position), moved: moved.map(geometryOf) };
        const solve = async (spare: number): Promise<Psi4Reply> => {
          const request = {
            ...places,
            options: settings,
            method,
            states,
            gradients: frozen ? [] : gradients,
            roots,
            spare,
          };
          scratch.write('request.json', JSON.stringify(request));
          scratch.write('input.dat', INPUT);
          const output = await scratch.run(command, ERROR_PATTERNS);
          return withDifferences(checkConverged(output, parseJson(scratch.read('reply.json')) as Psi4Reply));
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
