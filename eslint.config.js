import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import ts from 'typescript-eslint';

const subgraphs = ['catalog', 'cintoo', 'rex', 'dash', 'shapespark', 'geometry', 'admin'];

/** Outside mesh/, only its entry points may be imported. They are the files at its top. */
const meshInternals = {
  regex: '^(\\.\\./)+mesh/[^/]+/',
  message: 'Import from one of the files at the top of mesh/.',
};

/** Forbids `files` to import from any of `folders`, or from the inside of mesh/. */
function mayNotImport(files, folders, ignores = []) {
  const pattern = {
    regex: `^(\\.\\./)+(subgraphs/)?(${folders.join('|')})/`,
    message: 'Imports run one way: gateway → subgraphs → platform → mesh.',
  };
  const patterns = folders.length > 0 ? [pattern, meshInternals] : [meshInternals];
  return { files, ignores, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', '.cache', '.sitegraph', 'coverage', '**/generated/'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_$', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['{gateway,subgraphs,platform,mesh,sandbox,bench}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  {
    files: ['gateway/console/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    files: ['test/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    // Jest finds tests by the names of their files, so a test anywhere else would never run.
    ignores: ['test/**/*.test.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['describe', 'it', 'test'].map((name) => ({
          name,
          message: 'Tests belong in test/**/*.test.ts.',
        })),
      ],
    },
  },
  {
    files: ['test/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: String.raw`[source.value=/\.test(\.[jt]s)?$/]`,
          message: 'Do not import a test file. Move what is shared to a file of its own.',
        },
        {
          selector:
            'ImportDeclaration[source.value="@jest/globals"] > [imported.name=/^(describe|it|test)$/]',
          message: 'Use the global, which is allowed only in a test file.',
        },
      ],
    },
  },
  {
    files: ['platform/**', 'subgraphs/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '/platform\\.js$', message: 'Take the services that you use, by name.' },
          ],
        },
      ],
    },
  },
  mayNotImport(['gateway/demo/**', 'bench/**'], []),
  mayNotImport(['mesh/**'], ['gateway', 'subgraphs', 'platform', 'sandbox']),
  mayNotImport(['sandbox/**'], ['gateway', 'subgraphs', 'platform']),
  mayNotImport(['platform/**'], ['gateway', 'subgraphs', 'sandbox']),
  mayNotImport(['gateway/**'], ['sandbox'], ['gateway/demo/**']),
  mayNotImport(['gateway/console/**'], ['subgraphs', 'platform', 'mesh', 'sandbox']),
  subgraphs.map((name) =>
    mayNotImport(
      [`subgraphs/${name}/**`],
      ['gateway', 'sandbox', ...subgraphs.filter((other) => other !== name)],
    ),
  ),
);
