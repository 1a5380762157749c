import { GraphQLError, type ValidationRule } from 'graphql';

/**
 * As aliases, `__proto__` would set an object's prototype, and `__typename` would hide its type
 * from the planner.
 */
const reservedAliases = ['__proto__', '__typename'];

const noReservedAliases: ValidationRule = (context) => ({
  Field(node) {
    const alias = node.alias?.value ?? '';
    if (!reservedAliases.includes(alias) || alias === node.name.value) return;
    context.reportError(new GraphQLError(`"${alias}" cannot be an alias.`, { nodes: node }));
  },
});

/** The gateway applies these rules in addition to those of the specification. */
export const validationRules: ValidationRule[] = [noReservedAliases];
