// Formats that are known by their first bytes, so that a file in the wrong place is refused by its name.
import { InputError } from '../errors.js';
import { decodeText, readFirstBytes } from './text.js';

/** Matched against the bytes, one character for each. */
const BINARY: [name: string, start: string][] = [
  ['an HDF5 file', '\x89HDF'],
  ['a NumPy array', '\x93NUMPY'],
  ['an Excel workbook', '\xd0\xcf\x11\xe0'],
  ['a zip archive', 'PK\x03\x04'],
  ['compressed with gzip', '\x1f\x8b'],
  ['compressed with bzip2', 'BZh91AY'],
  ['compressed with xz', '\xfd7zXZ'],
  ['a Python pickle', '\x80\x04\x95'],
  ['a MATLAB file', 'MATLAB 5.0 MAT'],
  ['a netCDF file', 'CDF\x01'],
  ['a Parquet file', 'PAR1\x15'],
  ['an Origin project', 'CPYA '],
  ['a PDF document', '%PDF-'],
  ['a PNG image', '\x89PNG'],
];

const ZIPPED: [name: string, entry: RegExp][] = [
  ['an Excel workbook', /xl\/(?:workbook|worksheets|_rels)/],
  ['an OpenDocument spreadsheet', /opendocument\.spreadsheet/],
  ['a NumPy archive', /\.npy/],
];

export const OPERATOR_FILE = 'an MCTDH operator file';
export const TEMPLATE = "SHARC's LVC.template";

/** A comment at the head of a table may quote a program, so each looks for a line that only its format has. */
const TEXT: [name: string, line: RegExp][] = [
  ['an MCTDH input file', /^[ \t]*(?:run|primitive-basis|pbasis)-section[ \t]*$/im],
  [OPERATOR_FILE, /^[ \t]*(?:op_define|parameter|labels|hamiltonian)-section\b/im],
  [TEMPLATE, /^(?:epsilon|kappa)[ \t]*\n[ \t]*\d+[ \t]*$/m],
  ["SHARC's V0 file", /^Geometry[ \t]*\n[ \t]*[A-Za-z]{1,2}[ \t]+\d/m],
  ["SHARC's initconds", /^SHARC Initial conditions file/m],
  ['a Molden file', /^[ \t]*\[Molden Format\]/im],
  ['a Gaussian log', /^ Entering (?:Gaussian System|Link 1)/m],
  ['a Gaussian checkpoint', /^Number of atoms {10,}I/m],
  ['an ORCA Hessian', /^\$orca_hessian_file/m],
  ['an ORCA output', /^[ \t]+\* O {3}R {3}C {3}A \*/m],
  ['a Molpro output', /^[ \t]+\*\*\* {2}PROGRAM SYSTEM MOLPRO/m],
  ['a Turbomole file', /^\$(?:coord|hessian|grad)\b/m],
  ["VASP's OUTCAR", /^ vasp\.\d/],
  ['an XYZ file', /^[ \t]*\d+[ \t]*\n.*\n[ \t]*[A-Z][a-z]?(?:[ \t]+-?\d*\.?\d\S*){3}/],
  ['JSON', /^\s*(?:\{\s*"|\[\s*[[{])/],
  ['XML or HTML', /^\s*<(?:\?xml|!doctype|html)/i],
];

/** In words that follow "it is". */
export function knownFormat(path: string): string | undefined {
  const bytes = readFirstBytes(path);
  const raw = Buffer.from(bytes).toString('latin1');
  const [binary] = BINARY.find(([, start]) => raw.startsWith(start)) ?? [];
  if (binary) return (raw.startsWith('PK') && ZIPPED.find(([, entry]) => entry.test(raw))?.[0]) || binary;
  const text = decodeText(bytes);
  return TEXT.find(([, line]) => line.test(text))?.[0];
}

/** `formats` lists in words what is read in this place, and `accepted` names any of them that `knownFormat` knows. */
export function refuseOtherFormat(path: string, formats: string, accepted: readonly string[] = []): void {
  const format = knownFormat(path);
  if (format && !accepted.includes(format))
    throw new InputError(`${path} is ${format}, which is not read here. Give ${formats}`);
}
