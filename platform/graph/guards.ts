// Wraps a subgraph's resolvers in what all of them need: scope checks, the check of a vendor's
// ids, idempotency and the audit log.
import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLObjectType,
  type GraphQLSchema,
  isObjectType,
} from 'graphql';
import { requireScope, type ScopeName } from '../access/caller.js';
import { AuditOutcome } from '../audit/outcomes.js';
import { ApiError } from '../errors/errors.js';
import type { RepeatableInput } from '../jobs/idempotency.js';
import type { VendorDefinition } from '../vendor/adapter.js';
import type { Context } from './context.js';
import type { EntityRef } from './entities.js';
import { takingOwnIds } from './own-ids.js';
import { userErrorsOf } from './payloads.js';
import { scopesOf } from './scopes.js';
import { rejoinJob } from './start-job.js';

type Resolver = GraphQLFieldResolver<unknown, Context>;
type ReferenceResolver = (reference: EntityRef, context: Context) => Promise<unknown>;

/** Enforces each field's scope, in place. It throws for a root field that declares none. */
export function guardFields(schema: GraphQLSchema, vendor?: VendorDefinition): void {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values<GraphQLField<unknown, Context>>(type.getFields())) {
      const name = `${type.name}.${field.name}`;
      const scopes = roots.includes(type)
        ? declaredScopes(name, field)
        : scopesOf(field.extensions);
      if (field.resolve) field.resolve = takingOwnIds(vendor, type, field, field.resolve);
      if (!scopes) continue;
      const resolve = field.resolve ?? defaultFieldResolver;
      field.resolve =
        type === schema.getMutationType()
          ? asMutation(field.name, guarded(name, scopes, idempotent(field.name, resolve)))
          : guarded(name, scopes, resolve);
      if (field.subscribe) field.subscribe = guarded(name, scopes, field.subscribe);
    }
  }
}

/** `_entities` is an entry point like any root field, so it checks the scope and applies the grant. */
export function referenceResolverOf(type: GraphQLObjectType): ReferenceResolver {
  const scopes = declaredScopes(type.name, type);
  return async ({ id }, context) => {
    requireScope(context.caller, scopes, type.name);
    const node = await context.node(String(id));
    // The node is copied, because the federation library sets a read-only `__typename` on what it
    // is given.
    return node?.type === type.name ? { ...node } : null;
  };
}

function declaredScopes(
  name: string,
  { extensions }: GraphQLObjectType | GraphQLField<unknown, Context>,
): ScopeName[] {
  const scopes = scopesOf(extensions);
  if (scopes?.length) return scopes;
  throw new Error(`${name} must say who may use it, with @Requires.`);
}

function guarded(name: string, scopes: ScopeName[], resolve: Resolver): Resolver {
  return (root, args, context, info) => {
    requireScope(context.caller, scopes, name);
    return resolve(root, args, context, info);
  };
}

function idempotent(operation: string, resolve: Resolver): Resolver {
  return async (root, args: { input?: RepeatableInput }, context, info) =>
    (await rejoinJob(context, operation, args.input ?? {})) ?? resolve(root, args, context, info);
}

/**
 * Turns a thrown `UserError` into `userErrors`, writes the audit entry, and clears the request's
 * caches so that the payload reads what was written.
 */
function asMutation(operation: string, resolve: Resolver): Resolver {
  return async (root, args: { input?: unknown }, context, info) => {
    const { platform, caller, request } = context;
    const event = { caller, operation, requestId: request.id, input: args.input };
    try {
      const result = (await resolve(root, args, context, info)) as object;
      await platform.audit.record({ ...event, result, outcome: AuditOutcome.SUCCEEDED });
      return { userErrors: [], ...result };
    } catch (error) {
      const userErrors = userErrorsOf(error);
      const code =
        userErrors?.[0].code ?? (error instanceof ApiError ? error.code : 'INTERNAL_SERVER_ERROR');
      const outcome =
        userErrors || code === 'FORBIDDEN' ? AuditOutcome.REFUSED : AuditOutcome.FAILED;
      await platform.audit.record({ ...event, outcome, code });
      if (userErrors) return { userErrors };
      throw error;
    } finally {
      context.forget();
    }
  };
}
