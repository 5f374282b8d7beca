import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** A folder imports only from those before it. See docs/architecture.md. */
const FOLDERS = [
  'volume',
  'formats',
  'transfer',
  'scene',
  'mesh',
  'gpu',
  'render',
  'viewer',
  'api',
  'app',
  'cli',
];

const importOrder = FOLDERS.slice(0, -1).map((folder, index) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${FOLDERS.slice(index + 1).join('|')})/`,
            message: `src/${folder} may import only from the folders before it in eslint.config.js.`,
          },
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ['dist', 'test-output'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['src/**/*.ts', 'datasets/**/*.ts', 'tooling/**/*.ts', 'bench/*.ts', 'bench/pages/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: 'Text from files and links must stay text: build elements instead.',
        })),
      ],
    },
  },
  importOrder,
);
