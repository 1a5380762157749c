import {
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  isInputObjectType,
  type OperationDefinitionNode,
  typeFromAST,
} from 'graphql';

/** Tells whether one of an operation's variables holds an input type that can contain itself. */
export function hasRecursiveVariable(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
): boolean {
  return variableDefinitions.some(({ type }) =>
    isRecursive(getNamedType(typeFromAST(schema, type)), []),
  );
}

function isRecursive(type: GraphQLNamedType | undefined, above: GraphQLNamedType[]): boolean {
  if (!isInputObjectType(type)) return false;
  if (above.includes(type)) return true;
  return Object.values(type.getFields()).some((field) =>
    isRecursive(getNamedType(field.type), [...above, type]),
  );
}
