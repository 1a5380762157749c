/**
 * For each release, the breaking changes that have been made on purpose since, in the words of the
 * test that found them. Each has its upgrade step in CHANGELOG.md.
 */
export const intendedBreaks: Record<string, Record<string, string[]>> = {
  '0.1.0': { schema: [], commands: [], settings: [], routes: [], values: [], types: [] },
};
