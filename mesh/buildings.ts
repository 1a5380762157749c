// What the server needs to store and compare buildings that a mesh process has read. It loads no
// parser.
export type * from './bim/building.js';
export { differencesOf, type ElementAspect } from './bim/survey/differences.js';
