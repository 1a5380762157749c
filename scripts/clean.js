// Empties dist/, so that a package never holds the output of a source file that has gone.
import { rmSync } from 'node:fs';

rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
