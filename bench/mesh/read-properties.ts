// Reads every property and quantity of an IFC file, as a process of its own.
import { readFileSync } from 'node:fs';
import { readBuilding } from '../../mesh/index.js';

const [path, least] = process.argv.slice(2);
const { elements } = await readBuilding({ name: path, bytes: readFileSync(path) });
const count = elements.reduce((sum, it) => sum + it.properties.length + it.quantities.length, 0);
if (count < Number(least)) throw new Error(`${path} has ${count} values, not ${least} or more.`);
