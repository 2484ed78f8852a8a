// CODATA 2018.
export const EV_PER_HARTREE = 27.211386245988;
export const WAVENUMBERS_PER_HARTREE = 219474.6313632;
/** In bohr. */
export const ANGSTROM = 1 / 0.529177210903;
export const FEMTOSECOND = 1 / 0.024188843265857;
export const DALTON = 1822.888486209;
/** The mass of a ¹H atom. */
export const HYDROGEN = 1.00782503207 * DALTON;
