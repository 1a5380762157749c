const swc = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, useDefineForClassFields: false },
  },
};

/** Suites that need time or more than Node, each in a folder of its own under test/. */
const suites = ['commands', 'samples', 'faults', 'browser', 'cluster', 'install'];

const shared = {
  testEnvironment: '<rootDir>/test/support/environment.js',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', swc] },
  resolver: '<rootDir>/test/support/resolver.js',
  modulePathIgnorePatterns: ['<rootDir>/dist/package.json', '<rootDir>/.cache'],
  roots: ['<rootDir>/test'],
};

/** The cluster suite also repeats some of the default suite on PostgreSQL, Redis and S3. */
const cluster = {
  setupFilesAfterEnv: ['<rootDir>/test/cluster/before-each-file.ts'],
  testMatch: [
    'cluster/**/*.test.ts',
    'catalog/**/*.test.ts',
    'gateway/audit-log.test.ts',
    'limits/turns.test.ts',
    'release/data/*.test.ts',
    'retention/*.test.ts',
    'vendors/folders.test.ts',
  ].map((pattern) => `<rootDir>/test/${pattern}`),
};

export default {
  globalSetup: './test/support/before-run.js',
  testTimeout: 180_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: '1500MB',
  // A worker with a large heap takes longer to end than the half second that Jest allows.
  workerGracefulExitTimeout: 5000,
  projects: [
    {
      ...shared,
      displayName: 'default',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: suites.map((suite) => `<rootDir>/test/${suite}/`),
    },
    ...suites.map((suite) => ({
      ...shared,
      displayName: suite,
      testMatch: [`<rootDir>/test/${suite}/**/*.test.ts`],
      ...(suite === 'cluster' && cluster),
    })),
  ],
};
