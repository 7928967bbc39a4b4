/** Imports point down this list. */
const LAYERS = [
  'desktop',
  'cli',
  'server',
  'api',
  ...['schedule', 'run', 'query', 'plan', 'workspace', 'sources', 'lake', 'compute', 'storage'].map(
    (name) => `engine/${name}`,
  ),
];

const NO_ELECTRON = {
  regex: '^electron(/|$)',
  message: 'Only main.ts, preload.ts and desktop/ import Electron.',
};

const forbid = (files, ...patterns) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

function layerRules(layer, index) {
  const above = ['renderer', ...LAYERS.slice(0, index)].map((folder) => folder.replace('engine/', ''));
  const upward = {
    regex: String.raw`^(\.\./)+(engine/)?((${above.join('|')})/|(main|preload)\.ts$)`,
    message: 'Imports point down the layer list in docs/architecture.md.',
  };
  return forbid(`electron/${layer}/**`, upward, ...(layer === 'desktop' ? [] : [NO_ELECTRON]));
}

/** Tests and scripts have no annotations, so these apply to the source alone. */
const typeSafety = (level) =>
  Object.fromEntries(
    ['argument', 'assignment', 'call', 'member-access', 'return'].map((kind) => [
      `typescript/no-unsafe-${kind}`,
      level,
    ]),
  );

export default {
  plugins: ['typescript', 'unicorn', 'oxc', 'import', 'react', 'promise'],
  categories: { correctness: 'error' },
  rules: {
    eqeqeq: 'error',
    'prefer-const': 'error',
    'import/no-cycle': 'error',
    'react/rules-of-hooks': 'error',
    'typescript/no-explicit-any': 'error',
    'typescript/ban-ts-comment': 'error',
    'typescript/no-non-null-assertion': 'error',
    'typescript/no-misused-promises': 'error',
    'typescript/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    'unicorn/filename-case': ['error', { case: 'kebabCase' }],
    'unicorn/prefer-node-protocol': 'error',
    ...typeSafety('error'),
  },
  overrides: [
    ...LAYERS.map(layerRules),
    forbid('electron/engine/*.ts', NO_ELECTRON, {
      regex: String.raw`^\.\.?/.+/`,
      message: 'The shared files of the engine import no layer.',
    }),
    forbid(
      'renderer/**',
      NO_ELECTRON,
      { regex: '^node:', message: 'The renderer has no Node.' },
      {
        regex: '/electron/(desktop/|cli/|server/|engine/|[^/]+$)',
        message: 'The renderer knows only electron/api.',
      },
      {
        regex: '/electron/api/',
        allowTypeImports: true,
        message: 'The renderer imports only types from electron/api.',
      },
    ),
    {
      files: ['**/*.test.ts', '**/*.test.tsx', 'e2e/**', 'scripts/**', '*.config.{js,ts}'],
      rules: { 'no-restricted-imports': 'off', ...typeSafety('off') },
    },
  ],
};
