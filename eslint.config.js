import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// Imports point down this list and never up. See docs/architecture.md.
const layers = [
  ['cli'],
  ['beeline', 'schedule', 'report', 'typegen', 'lab', 'doctor'],
  ['run'],
  ['ingest', 'model', 'stats', 'ml', 'migrate'],
  ['project', 'warehouse'],
  ['hdfs', 'hive', 'livy', 'sql'],
];

const layerRules = layers.slice(1).flatMap((folders, index) =>
  folders.map((folder) => {
    const otherFeatures = index === 0 ? folders.filter((other) => other !== folder) : [];
    const forbidden = [...layers.slice(0, index + 1).flat(), ...otherFeatures, 'samples'];
    const pattern = {
      regex: `^(\\.\\./)+((${forbidden.join('|')})/|index\\.js$)`,
      message: `src/${folder} may import only from its own layer and those below it.`,
    };
    return {
      files: [`src/${folder}/**`],
      rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', '.venv', 'test/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.ts', 'samples/**/*.ts', 'bench/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  // Chai's assertions are expressions, and tests need no types.
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-unused-expressions': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
  layerRules,
);
