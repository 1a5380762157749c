const extensionAlias = { '.js': ['.ts', '.js'] };

/**
 * Resolves `./name.js` in our own sources to `./name.ts`. Jest remembers a resolver's answers from
 * one test file to the next, whereas it would work through `moduleNameMapper` for every import.
 */
export function sync(specifier, options) {
  const isOurs = specifier.startsWith('.') && !options.basedir.includes('node_modules');
  // On Node 24, `module-sync` would give `require` the very ES module that Jest is still linking.
  const conditions = options.conditions?.filter((name) => name !== 'module-sync');
  return options.defaultResolver(specifier, {
    ...options,
    conditions,
    ...(isOurs && { extensionAlias }),
  });
}
