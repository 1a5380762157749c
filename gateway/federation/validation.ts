import { GraphQLError, type ValidationRule } from 'graphql';

/** The first would set an object's prototype; the second would hide its type from the planner. */
const reservedAliases = ['__proto__', '__typename'];

const noReservedAliases: ValidationRule = (context) => ({
  Field(node) {
    const alias = node.alias?.value ?? '';
    if (!reservedAliases.includes(alias) || alias === node.name.value) return;
    context.reportError(new GraphQLError(`"${alias}" cannot be an alias.`, { nodes: node }));
  },
});

/** What the gateway asks of a document beyond the specification's own rules. */
export const validationRules: ValidationRule[] = [noReservedAliases];
