import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Each folder of src/ may import only from the layers below it. */
const layers = [
  ['cli'],
  ['report'],
  ['job'],
  ['diffraction', 'exact', 'surface', 'statistics', 'nbra', 'molecules', 'ani'],
  ['dynamics', 'sampling', 'gpu'],
  ['initial', 'engines'],
  ['ensemble', 'models'],
  ['expression', 'formats'],
];

/** File formats have units too. */
const UNITS = '!../models/constants.js';

const oneWayImports = layers.slice(1).map((folders, i) => ({
  files: folders.map((folder) => `src/${folder}/**`),
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...layers
            .slice(0, i + 1)
            .flatMap((above) => above.flatMap((folder) => [`../${folder}/*`, `../../${folder}/*`])),
          UNITS,
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'fallback/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  oneWayImports,
);
