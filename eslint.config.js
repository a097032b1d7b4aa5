import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const NO_IO = 'Plants and controllers are deterministic and do no I/O.';

/** Rules for a folder that may import only itself, proto/ and the packages named. */
function sealed(folder, packages = []) {
  const others = ['plant', 'controllers', 'services', 'dist'].filter((name) => name !== folder);
  const allowed = ['\\.', ...packages.map((name) => `${name}$`)].join('|');
  return {
    files: [`${folder}/**`],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `\\.\\./(${others.join('|')})(/|$)`,
              message: 'Plants and controllers share nothing but proto/.',
            },
            { regex: `^(?!${allowed})`, message: NO_IO },
          ],
        },
      ],
      'no-restricted-globals': [
        'error',
        ...[
          ...['Date', 'performance', 'Intl', 'crypto', 'process', 'console', 'fetch', 'require'],
          ...['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask', 'globalThis'],
        ].map((name) => ({ name, message: NO_IO })),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Use a seeded stream.' },
      ],
      'no-restricted-syntax': [
        'error',
        { selector: 'AwaitExpression, :function[async=true]', message: NO_IO },
        { selector: 'ImportExpression, TSImportType', message: 'Use an import statement.' },
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['{proto,plant,controllers,services,scripts,bench,examples}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  sealed('proto'),
  sealed('plant'),
  sealed('controllers', ['xstate']),
);
