import { buildSubgraphSchema } from '@apollo/subgraph';
import { printSchemaWithDirectives } from '@graphql-tools/utils';
import {
  type DocumentNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  isAbstractType,
  isObjectType,
  Kind,
  parse,
  visit,
} from 'graphql';
import {
  type BuildSchemaOptions,
  buildSchemaSync,
  type ClassType,
  createResolversMap,
  getMetadataStorage,
  type PubSub,
} from 'type-graphql';
import type { JobHandler } from '../jobs/handler.js';
import type { Chore } from '../services.js';
import type { VendorDefinition } from '../vendor/adapter.js';
import { guardFields, referenceResolverOf } from './guards.js';

export interface SubgraphDefinition {
  name: string;
  resolvers: BuildSchemaOptions['resolvers'];
  /** Types that no root field leads to, such as an entity that the subgraph only adds fields to. */
  orphanedTypes?: ClassType[];
  jobs?: readonly JobHandler<never>[];
  /** Work that runs beside the jobs, from start until the platform's `stopping` aborts. */
  chores?: readonly Chore[];
  vendor?: VendorDefinition;
}

interface Built {
  /** The schema as type-graphql made it, with each field's declared scope in its extensions. */
  declared: GraphQLSchema;
  typeDefs: DocumentNode;
}

const FEDERATION = `extend schema
  @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])`;

/** A Federation 2 subgraph, written with type-graphql. Its schema is built when first needed. */
export class Subgraph {
  readonly name: string;
  readonly jobs: readonly JobHandler<never>[];
  readonly chores: readonly Chore[];
  readonly vendor?: VendorDefinition;
  private built?: Built;
  private executable?: GraphQLSchema;

  constructor(private readonly definition: SubgraphDefinition) {
    ({
      name: this.name,
      jobs: this.jobs = [],
      chores: this.chores = [],
      vendor: this.vendor,
    } = definition);
  }

  get declared(): GraphQLSchema {
    return (this.built ??= build(this.definition)).declared;
  }

  get typeDefs(): DocumentNode {
    return (this.built ??= build(this.definition)).typeDefs;
  }

  get schema(): GraphQLSchema {
    const { typeDefs, declared } = this;
    return (this.executable ??= buildSubgraphSchema([
      { typeDefs, resolvers: resolversOf(declared) },
    ]));
  }
}

function build({ resolvers, orphanedTypes, vendor }: SubgraphDefinition): Built {
  // A plain field needs no resolver, and graphql-jit reads one several times faster without.
  for (const type of getMetadataStorage().objectTypes) type.simpleResolvers = true;
  const declared = buildSchemaSync({
    resolvers,
    orphanedTypes,
    skipCheck: true,
    validate: false,
    // type-graphql requires this, though each subscription has its own `subscribe`.
    pubSub: {} as PubSub,
  });
  guardFields(declared, vendor);

  const printed = parse(`${FEDERATION}\n${printSchemaWithDirectives(declared)}`);
  const typeDefs = visit(printed, {
    [Kind.SCHEMA_DEFINITION]: () => null,
    [Kind.OBJECT_TYPE_DEFINITION]: ({ fields }) => (fields?.length ? undefined : null),
  });
  return { declared, typeDefs };
}

type Resolvers = Record<string, Record<string, unknown>>;
type Module = Extract<Parameters<typeof buildSubgraphSchema>[0], { typeDefs: unknown }>;

function resolversOf(schema: GraphQLSchema): Module['resolvers'] {
  const resolvers = createResolversMap(schema) as Resolvers;
  for (const type of Object.values(schema.getTypeMap())) {
    if (isAbstractType(type)) {
      // type-graphql's own type resolver is asynchronous, which graphql-jit cannot run.
      resolvers[type.name].__resolveType = (value: { __typename?: string; type?: string }) =>
        value.__typename ?? value.type;
    } else if (isObjectType(type) && isEntity(type)) {
      resolvers[type.name].__resolveReference = referenceResolverOf(type);
    }
  }
  return resolvers as Module['resolvers'];
}

export function isEntity({ astNode }: GraphQLObjectType): boolean {
  return astNode?.directives?.some(({ name }) => name.value === 'key') ?? false;
}
