// Core potentials. NWChem runs a valence basis set with all the electrons, and no complaint, unless it is given one.
import type { Atoms } from '../driver.js';

/** From the ASSOCIATED_ECP lines of NWChem's library, with the lightest element that has a potential. */
const POTENTIALS: [basis: RegExp, potential: string, lightest: number][] = [
  [/^def2-/, 'def2-ecp', 37],
  [/^dhf-/, 'dhf-ecp', 37],
  [/cc-p\w+-pp$/, 'stuttgart-koeln_mcdhf_rsc_ecp', 29],
  [/^(modified_)?lanl/, 'lanl2dz_ecp', 11],
  [/^hay-wadt/, 'hay_wadt_n-1_ecp', 19],
  [/^crenbl/, 'crenbl_ecp', 3],
  [/^crenbs/, 'crenbs_ecp', 21],
  [/^(p?sbkjc|dzq$)/, 'sbkjc_ecp', 3],
  [/^(sdb-|stuttgart_rlc)/, 'stuttgart_rlc_ecp', 3],
  [/^stuttgart_rsc/, 'stuttgart_rsc_1997_ecp', 19],
  [/^minis-bsip1/, 'minis-bsip1', 1],
];

function potentialFor(basis: string, atomicNumber: number): string | undefined {
  const name = basis.trim().toLowerCase().replaceAll(' ', '_');
  return POTENTIALS.find(([pattern, , lightest]) => pattern.test(name) && atomicNumber >= lightest)?.[1];
}

/** The `ecp` block that goes with a basis set, if any of the atoms needs one. */
export function corePotentialLines(basis: string, { symbols, atomicNumbers }: Atoms): string[] {
  const lines = symbols.flatMap((symbol, i) => {
    const potential = potentialFor(basis, atomicNumbers[i]);
    return potential ? [` ${symbol} library "${potential}"`] : [];
  });
  return lines.length > 0 ? ['ecp', ...new Set(lines), 'end'] : [];
}

/** Goes by what NWChem says that it used, since the user's input may have its own basis sets and potentials. */
export function checkCorePotentials(output: string, { symbols, atomicNumbers }: Atoms): void {
  const [summary = ''] =
    output
      .split('Summary of "ao basis"')
      .slice(1)
      .at(-1)
      ?.split(/\n\s*\n/) ?? [];
  for (const [, symbol, basis] of summary.matchAll(/^ (\w+) +(\S.*?) +\d+ +\d+ +\w+ *$/gm)) {
    const potential = potentialFor(basis, atomicNumbers[symbols.indexOf(symbol)]);
    if (potential && !new RegExp(`^ *${symbol} \\(.*\\) Replaces`, 'm').test(output))
      throw new Error(
        `${basis} needs a core potential for ${symbol}. Put "${symbol} library ${potential}" in an ecp block of input`,
      );
  }
}
