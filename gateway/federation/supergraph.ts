import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, type GraphQLSchema } from 'graphql';
import { scalars } from '../../platform/graph/index.js';
import { packageRoot } from '../../platform/runtime/package-root.js';

export interface Supergraph {
  supergraphSdl: string;
  /** What clients see. */
  publicSdl: string;
}

export const supergraphFiles = {
  supergraphSdl: 'schema/supergraph.graphql',
  publicSdl: 'schema/public.graphql',
} satisfies Supergraph;

/** The composition that is committed, which spares each start the work. */
export function readSupergraph(): Supergraph {
  const read = (path: string): string => readFileSync(join(packageRoot, path), 'utf8');
  return {
    supergraphSdl: read(supergraphFiles.supergraphSdl),
    publicSdl: read(supergraphFiles.publicSdl),
  };
}

/** With our scalars' checks, so that a bad value is refused before any subgraph acts. */
export function publicSchemaOf({ publicSdl }: Supergraph): GraphQLSchema {
  const schema = buildSchema(publicSdl, { noLocation: true, assumeValidSDL: true });
  for (const { name, parseValue, parseLiteral } of scalars) {
    Object.assign(schema.getType(name) ?? {}, { parseValue, parseLiteral });
  }
  return schema;
}
