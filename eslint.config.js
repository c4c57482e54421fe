import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';

// Imports point down each list and never up. Entries of one row do not import each other. See docs/architecture.md.
const LAYERS = {
  src: [
    ['cli'],
    ['index.ts'],
    ['library'],
    ['tools'],
    ['run'],
    ['nodes'],
    ['migrate'],
    ['project-warehouse.ts'],
    ['warehouse', 'project'],
    ['clients'],
    ['sql'],
    readdirSync('src').filter((name) => /^(?!index|project-warehouse).*\.ts$/.test(name)),
  ],
  'src/tools': [foldersIn('src/tools')],
  'src/tools/lab': [filesIn('src/tools/lab'), ['install'], ['processes'], ['config']],
  'src/nodes': [
    ['kinds.ts'],
    foldersIn('src/nodes'),
    ['node.ts', 'analyse-expression.ts'],
    ['build.ts', 'analysis.ts'],
  ],
  'src/clients': [['hdfs', 'hive', 'livy'], ['http'], ['auth']],
};

function filesIn(dir) {
  return readdirSync(dir).filter((name) => name.endsWith('.ts'));
}

function foldersIn(dir) {
  const entries = readdirSync(dir, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
}

const layerZones = Object.entries(LAYERS).flatMap(([parent, rows]) =>
  rows.flatMap((row, depth) =>
    row.flatMap((name) => {
      // The single files at the bottom of src/ may use each other.
      const beside = name.endsWith('.ts') ? [] : row.filter((other) => other !== name);
      return [...rows.slice(0, depth).flat(), ...beside].map((forbidden) => ({
        target: `${parent}/${name}`,
        from: `${parent}/${forbidden}`,
        message: `${parent}/${name} may import only from the layers below it.`,
      }));
    }),
  ),
);

const zones = [
  ...layerZones,
  { target: 'src/project', from: 'src/clients', message: 'A project knows no cluster.' },
  { target: 'src/!(cli)/**', from: 'samples', message: 'The engine knows nothing about flights.' },
];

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
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
);
