import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { packageRoot } from '../../platform/runtime/package-root.js';

const roverFile = z.object({
  subgraphs: z.record(
    z.string(),
    z.object({ routing_url: z.string(), schema: z.object({ file: z.string() }) }),
  ),
});

/** Reads the entries of rover.yaml, by subgraph. */
export function readRover(): z.output<typeof roverFile>['subgraphs'] {
  return roverFile.parse(parse(readFileSync(join(packageRoot, 'rover.yaml'), 'utf8'))).subgraphs;
}
