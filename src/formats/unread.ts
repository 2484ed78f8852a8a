// Formats that are known by their content and not read, so that a refusal can name them.
import { isHessianGroup } from './hessian-file.js';

const AS_XYZ = 'Convert it to extended XYZ';

const UNREAD: [signature: RegExp, name: string, advice?: string][] = [
  [/^- of Ulm/, "ASE's .traj", AS_XYZ],
  [/\*\s+O\s+R\s+C\s+A\s+\*/, "ORCA's output", 'Name its .hess or its .xyz'],
  [/^[ \t]*\*[ \t]*(xyz|int|gzmt)(file)?\s+-?\d+\s+\d/im, "ORCA's input", 'Name its .hess or its .xyz'],
  [/\|\s+x T B\s+\|/, "xtb's output", 'Name its hessian, g98.out or xtbopt.xyz'],
  [/^\$vibrational spectrum/m, 'a vibspectrum of xtb or Turbomole', 'Name the hessian or g98.out beside it'],
  [/^\$grad\b/m, "Turbomole's gradient", 'Name its coord'],
  [/Welcome to Q-Chem|^[ \t]*\$molecule\b/im, 'a file of Q-Chem', 'Have it write a Molden file'],
  [/Psi4: An Open-Source/, "Psi4's output", 'Have it write a Molden file'],
  [/GAMESS VERSION|^ \$CONTRL\b/im, 'a file of GAMESS'],
  [/PROGRAM SYSTEM MOLPRO/, "Molpro's output", 'Have it write a Molden file'],
  [/This run of MOLCAS|^[ \t]*&(GATEWAY|SEWARD)\b/im, 'a file of Molcas', 'Name its .freq.molden'],
  [/^[ \t]*(CP2K\||&FORCE_EVAL\b)/im, 'a file of CP2K'],
  [/^[ \t]*ATOMIC_POSITIONS\b/m, 'a file of Quantum ESPRESSO', AS_XYZ],
  [/^[ \t]*geometry\b[^]*^[ \t]*task\s/im, "NWChem's input", 'Name its output'],
  [/^ vasp\.\d/, "VASP's OUTCAR", AS_XYZ],
  [
    /^.*\n[ \t]*-?[\d.]+\s*\n(?:(?:[ \t]*[\d.eE+-]+\b){3}\s*\n){3}(?:.*\n){1,3}[ \t]*(direct|cart)/i,
    "VASP's POSCAR or XDATCAR",
    AS_XYZ,
  ],
  [/^(ATOM {2}|HETATM)[ \d]{5} /m, 'a PDB file', AS_XYZ],
  [/^[ \t]*_atom_site[_.]/m, 'a CIF file', AS_XYZ],
  [/@<TRIPOS>/, 'a MOL2 file', AS_XYZ],
  [/ V[23]000[ \t]*$/m, 'a MOL or SDF file', AS_XYZ],
  [/^ITEM: TIMESTEP/m, 'a dump of LAMMPS', AS_XYZ],
  [/^[ \t]*atom(_frac)?([ \t]+[\d.eE+-]+){3}[ \t]+[A-Z]/m, "FHI-aims' geometry.in", AS_XYZ],
  [/<molecule\b/, 'a CML file', AS_XYZ],
  [/"schema_name"\s*:\s*"qc_?schema/, "QCSchema's JSON", AS_XYZ],
  [/"chemical ?json"/i, 'Chemical JSON', AS_XYZ],
  [/^\s*\{[^]*"x0"\s*:\s*\[/, "mudslide's Hessian", 'Give it as model: {name: hessian, file: …}'],
  [
    /^\s*Geometry\s*\n[^]*^[ \t]*Frequencies/m,
    "SHARC's V0.txt",
    'Name the template that uses it as model.file',
  ],
];

/** The reason to refuse a file that begins so, if its format is known. */
export function unreadFormat(start: string): string | undefined {
  // A table's comment may name the program that made it.
  const text = start.replace(/^[ \t]*[#%!].*/gm, '');
  const [, name, advice] = UNREAD.find(([signature]) => signature.test(text)) ?? [];
  return name && `it is ${name}, which is not read here${advice ? `. ${advice}` : ''}`;
}

/** The same for a file that may be a table, where a molecule is wanted. */
export function bareNumbersFormat(start: string): string | undefined {
  const lines = (start.match(/\S.*/g) ?? []).slice(0, 6);
  const all = (pattern: RegExp): boolean => lines.every((line) => pattern.test(line));
  const isNwchem = all(/^-?\d*\.\d+[DE][+-]\d+\s*$/i);
  if (isHessianGroup(start) || isNwchem)
    return `it is a Hessian of ${isNwchem ? 'NWChem' : 'xtb or Turbomole'}, which has no geometry. Give both, as in molecule: {file: geometry.xyz, hessian: …}`;
  if (all(/^([\d.DE+-]+\s+){2}[\d.DE+-]+\s*$/i))
    return "it has no elements, and may be SHARC's veloc. Give that as initial.configurations: {file: geom, velocities: veloc}";
  if (all(/^\w+(\s+[\d.DE+-]+){3}\s*$/i))
    return 'it lacks the first two lines of an XYZ file: the count of atoms, and a comment';
  return undefined;
}
