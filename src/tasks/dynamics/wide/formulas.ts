// How a job's own formulas read a wide row.
import type { RowAccess } from '../kernel/formulas.js';

const IMPORTS = `
import package::dynamics::{types::Evaluated, wide::nuclei::{inverse_masses, potential_energy}};
import package::ensemble::{cells::{count, load, real}, table::STEP_COLUMN};
import settings::{energy_offset, timestep};`;

export const WIDE_ACCESS: RowAccess = {
  imports: IMPORTS,
  scalars: {
    t: 'f32(count(STEP_COLUMN)) * timestep()',
    state: 'f32(count(columns::ACTIVE_STATE_COLUMN))',
    kineticEnergy: 'real(columns::KINETIC_ENERGY_COLUMN)',
    potentialEnergy: 'potential_energy() + energy_offset()',
    totalEnergy: 'real(columns::KINETIC_ENERGY_COLUMN) + potential_energy() + energy_offset()',
  },
  // A bond of a molecule in normal coordinates has six constants for each mode, which are too many for settings.
  writesConstants: true,
  vector({ kind, index, atStart }, _, declare) {
    const column = `${atStart ? 'START_' : ''}${kind === 'position' ? 'POSITION' : 'MOMENTUM'}_COLUMN`;
    const cell = `${Math.floor(index / 4)}u`;
    const four = `load(columns::${column} + ${cell})`;
    return `${declare(kind === 'velocity' ? `inverse_masses(${cell}) * ${four}` : four)}[${index % 4}]`;
  },
};
