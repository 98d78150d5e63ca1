import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Lowest first. A part of src/ imports only from itself and from earlier rows. */
const LAYERS = [
  ['lib'],
  ['db'],
  ['events'],
  ['graph'],
  ['accounts'],
  ['guilds'],
  ['systems'],
  ['transfer', 'chat'],
  ['moderation'],
  ['community'],
  ['schema.ts'],
  ['rest'],
  ['server'],
  ['index.ts'],
  ['cli'],
];

/** REST only translates, so whatever it can do, GraphQL can. */
const REST_MAY_IMPORT = ['lib', 'graph'];

const layerZones = LAYERS.flatMap((row, rank) =>
  row.map((part) => {
    const allowed = part === 'rest' ? REST_MAY_IMPORT : LAYERS.slice(0, rank).flat();
    return {
      target: `./src/${part}`,
      from: './src',
      except: [part, ...allowed].map((name) => `./${name}`),
      message: `src/${part} may import only from: ${allowed.join(', ') || 'itself'}.`,
    };
  }),
);

export default defineConfig(
  globalIgnores(['dist', 'data', 'src/db/generated']),
  js.configs.recommended,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: {
      globals: Object.fromEntries(
        Object.getOwnPropertyNames(globalThis).map((name) => [name, 'readonly']),
      ),
    },
  },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.recommended],
  },
  {
    // Tests read untyped JSON answers.
    files: ['test/**/*.ts'],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    files: ['{src,bench}/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname },
    },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
      'import-x/ignore': ['node_modules', 'src/db/generated'],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': [
        'error',
        { basePath: import.meta.dirname, zones: layerZones },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: { 'import-x/no-extraneous-dependencies': ['error', { devDependencies: false }] },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/cli/read-settings.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: 'Add a setting to src/server/settings.ts.' },
      ],
    },
  },
  {
    files: ['src/rest/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [{ regex: '^(@prisma/|pg$|pg-)', message: 'Run a GraphQL operation instead.' }],
        },
      ],
    },
  },
);
