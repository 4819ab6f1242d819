import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbid = (regex, message) => ({ regex, message });
const node = forbid('^node:', 'Only node/ and redis/ may import Node modules.');
const heavy = forbid('^(ix|redis|@redis|culori)(/|$)', 'Only its own subpath may load this package.');
const subpaths = forbid('^\\..*/(node|redis|ix|colour)/', 'The main entry loads none of these subpaths.');
const operators = forbid('/(operators|from|sinks|compose)/', 'core/ and bridge/ know no operator.');
const streams = forbid(
  '/(bridge|operators|from|sinks|compose)/|/core/(?!(checks|interval|timers)\\.js)',
  'numbers/ knows no stream.',
);

const imports = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

export default typescript.config(
  { ignores: ['dist', 'coverage', '**/node_modules'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' },
  },
  { files: ['lib/**'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  imports(['lib/**'], node, heavy, subpaths),
  imports(['lib/core/**', 'lib/bridge/**'], node, heavy, subpaths, operators),
  imports(['lib/numbers/**'], node, heavy, subpaths, streams),
  imports(['lib/colour/**', 'lib/ix/**'], node),
  imports(['lib/node/**'], heavy),
  imports(['lib/redis/**'], forbid('^(ix|culori)(/|$)', heavy.message)),
);
