import { symmetric, times } from '../../numerics/numbers.js';
import { WAVENUMBERS_PER_HARTREE } from '../../numerics/constants.js';
import { LIMITS } from '../../limits.js';
import { BATH_SCHEMES, discretise, type SpectralDensity } from '../bath.js';
import { OPTIONAL, twoStates, type BuiltInModel, type BuiltInFormulas } from '../built-in.js';

function bathOptions(bath: string, modes: number): BuiltInModel['options'] {
  return {
    bath: { value: bath, names: BATH_SCHEMES },
    modes: { value: modes, least: 1, most: LIMITS.coordinates },
  };
}

/** One bath of the same modes for each name. */
function baths(names: string[], density: SpectralDensity): Pick<BuiltInFormulas, 'coordinates' | 'bath'> {
  const { frequency, coupling } = discretise(density);
  return {
    coordinates: [],
    bath: { names, frequency: names.map(() => frequency), coupling: names.map(() => coupling) },
  };
}

const OHMIC: BuiltInModel['parameters'] = {
  cutoff: [2.5, 'energy', 'positive'],
  strength: [0.09, 'energy'],
  maxFrequency: [OPTIONAL, 'energy', 'positive'],
};

export const bosonBath: BuiltInModel<SpectralDensity> = {
  description: 'A harmonic bath alone',
  options: bathOptions('ohmic', 100),
  parameters: OHMIC,
  form: (density) => ({ ...baths(['Q'], density), potential: [[0]] }),
  range: [-5, 5],
};

export const spinBoson: BuiltInModel<SpectralDensity> = {
  description: 'Two levels in a harmonic bath',
  citation: 'He and Liu, J. Chem. Phys. 151, 024105 (2019)',
  options: bathOptions('ohmic', 100),
  parameters: { ...OHMIC, bias: [0, 'energy'], tunnelling: [1, 'energy'] },
  form: (density) => ({
    ...baths(['Q'], density),
    potential: twoStates('bias + Q', '-bias - Q', 'tunnelling'),
  }),
  range: [-5, 5],
};

/** The upper triangle, in cm⁻¹, less 12210 on the diagonal. */
const FMO = [
  [200, -87.7, 5.5, -5.9, 6.7, -13.7, -9.9],
  [320, 30.8, 8.2, 0.7, 11.8, 4.3],
  [0, -53.5, -2.2, -9.6, 6.0],
  [110, -70.7, -17.0, -63.3],
  [270, 81.1, -1.3],
  [420, 39.7],
  [230],
];

export const fmo: BuiltInModel<SpectralDensity> = {
  description: 'The seven sites of the Fenna-Matthews-Olson complex, each with a bath',
  citation: 'Adolphs and Renger, Biophys. J. 91, 2778 (2006); Ishizaki and Fleming, PNAS 106, 17255 (2009)',
  options: bathOptions('debye-midpoint', 60),
  parameters: {
    cutoff: ['106.14 cm^-1', 'energy', 'positive'],
    strength: ['35 cm^-1', 'energy'],
    maxFrequency: [OPTIONAL, 'energy', 'positive'],
  },
  form: (density) => ({
    ...baths(
      times(FMO.length, (site) => `Q${site}`),
      density,
    ),
    definitions: { cm: `1 / ${WAVENUMBERS_PER_HARTREE}` },
    potential: symmetric(FMO.length, (i, j) => `${FMO[i][j - i]} * cm${i === j ? ` + Q${i}` : ''}`),
  }),
  range: [-5000, 5000],
};
