// Loads the composed supergraph, and builds the public schema from it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, type GraphQLSchema } from 'graphql';
import { scalars } from '../../platform/graph/index.js';
import { packageRoot } from '../../platform/runtime/package-root.js';

export interface Supergraph {
  supergraphSdl: string;
  /** Holds the schema that clients see. */
  publicSdl: string;
}

export const supergraphFiles = {
  supergraphSdl: 'schema/supergraph.graphql',
  publicSdl: 'schema/public.graphql',
} satisfies Supergraph;

/** Reads the supergraph from schema/, which saves composing it at each start. */
export function readSupergraph(): Supergraph {
  const read = (path: string): string => readFileSync(join(packageRoot, path), 'utf8');
  return {
    supergraphSdl: read(supergraphFiles.supergraphSdl),
    publicSdl: read(supergraphFiles.publicSdl),
  };
}

/**
 * Builds the public schema with our scalars' validation, so that a bad value is rejected before any
 * subgraph acts.
 */
export function publicSchemaOf({ publicSdl }: Supergraph): GraphQLSchema {
  const schema = buildSchema(publicSdl, { noLocation: true, assumeValidSDL: true });
  for (const { name, parseValue, parseLiteral } of scalars) {
    Object.assign(schema.getType(name) ?? {}, { parseValue, parseLiteral });
  }
  return schema;
}
