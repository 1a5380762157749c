import {
  buildSchema,
  DangerousChangeType,
  findBreakingChanges,
  findDangerousChanges,
  type GraphQLInputField,
  type GraphQLSchema,
  isInputObjectType,
  parse,
  print,
  visit,
} from 'graphql';

/** Removes the descriptions, which take up two thirds of a schema's text. */
export function withoutDescriptions(sdl: string): string {
  const bare = visit(parse(sdl), {
    leave: (node) => ('description' in node ? { ...node, description: undefined } : undefined),
  });
  return `${print(bare)}\n`;
}

export function breakingSchemaChanges(releasedSdl: string, presentSdl: string): string[] {
  const [released, present] = [releasedSdl, presentSdl].map((sdl) => buildSchema(sdl));
  const argumentDefaults = findDangerousChanges(released, present).filter(
    ({ type }) => type === DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE,
  );
  return [
    ...[...findBreakingChanges(released, present), ...argumentDefaults].map((it) => it.description),
    ...changedInputDefaults(released, present),
  ];
}

/** graphql-js compares the defaults of arguments, but not those of input fields. */
function changedInputDefaults(released: GraphQLSchema, present: GraphQLSchema): string[] {
  const defaultOf = (field: GraphQLInputField) => JSON.stringify(field.defaultValue) ?? 'none';
  return Object.values(released.getTypeMap())
    .filter(isInputObjectType)
    .flatMap((type) => {
      const successor = present.getType(type.name);
      const fields = isInputObjectType(successor) ? successor.getFields() : {};
      return Object.values(type.getFields())
        .filter((field) => field.name in fields)
        .map((field) => [field.name, defaultOf(field), defaultOf(fields[field.name])])
        .filter(([, before, after]) => before !== after)
        .map(
          ([name, from, to]) => `${type.name}.${name} changed its default from ${from} to ${to}.`,
        );
    });
}
