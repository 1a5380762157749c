const extensionAlias = { '.js': ['.ts', '.js'] };

/**
 * Resolves `./name.js` in our own sources to `./name.ts`. Jest remembers a resolver's answers from
 * one test file to the next, whereas it would work through `moduleNameMapper` for every import.
 */
export function sync(specifier, options) {
  const isOurs = specifier.startsWith('.') && !options.basedir.includes('node_modules');
  return options.defaultResolver(specifier, isOurs ? { ...options, extensionAlias } : options);
}
