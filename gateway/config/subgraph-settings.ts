import { z } from 'zod';
import { Scope } from '../../platform/access/caller.js';
import { duration, flag, httpUrl } from '../../platform/values/schemas.js';
import { subgraphs } from '../subgraphs.js';

const settings = z.strictObject({
  url: httpUrl.refine((url) => !/^\w+:\/\/[^/]*@/.test(url), 'expected no user name or password'),
  /** The default is longer than the longest `waitSeconds`. */
  timeout: duration.pipe(z.number().max(300_000, 'expected at most 5m')).prefault('90s'),
  // The remaining keys apply only to a team's own subgraph.
  /** Names a file of SDL. Without one, the subgraph is asked for its schema at start. */
  schema: z.string().optional(),
  scope: z.string().toUpperCase().pipe(z.enum(Scope)).optional(),
  headers: z
    .record(
      z.string().regex(/^[\w-]+$/, "expected a header's name"),
      z
        .string()
        .trim()
        .regex(/^[ -~]*$/, 'expected one line of ASCII'),
    )
    .optional(),
  forwardAuthorization: flag.optional(),
});

export type SubgraphSettings = z.output<typeof settings>;

export function isOurs(name: string): boolean {
  return subgraphs.some((subgraph) => subgraph.name === name);
}

// A supergraph turns each name into an upper-case enum value, and the engines must be able to turn
// it back.
const subgraphName = z
  .string()
  .regex(/^[a-z][a-z0-9_]{0,63}$/, 'expected a name of small letters, digits and "_"');

/** Configures the subgraphs that are reached over HTTP: any of ours, and a team's own. */
export const subgraphsSection = z
  .record(subgraphName, settings)
  .prefault({})
  .superRefine((byName, context) => {
    for (const [name, { url: _, timeout: _timeout, ...rest }] of Object.entries(byName)) {
      for (const key of isOurs(name) ? Object.keys(rest) : []) {
        const message = `expected only url and timeout, as "${name}" is one of Sitegraph's own`;
        context.addIssue({ code: 'custom', path: [name, key], message });
      }
    }
  });
