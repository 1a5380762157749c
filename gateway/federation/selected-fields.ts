import { type DocumentNode, type FieldNode, Kind, type SelectionSetNode } from 'graphql';

/** Returns a field's response key, which is its alias or else its name. */
export function keyOf({ alias, name }: FieldNode): string {
  return (alias ?? name).value;
}

/**
 * Returns the fields of a selection set and its fragments. Given `type`, it skips fragments on
 * other types.
 */
export function fieldsOf(
  document: DocumentNode,
  set?: SelectionSetNode,
  type?: unknown,
): FieldNode[] {
  return (set?.selections ?? []).flatMap((selection) => {
    if (selection.kind === Kind.FIELD)
      return selection.name.value === '__typename' ? [] : selection;
    const fragment =
      selection.kind === Kind.INLINE_FRAGMENT
        ? selection
        : document.definitions
            .filter((node) => node.kind === Kind.FRAGMENT_DEFINITION)
            .find(({ name }) => name.value === selection.name.value);
    const condition = fragment?.typeCondition?.name.value;
    if (type && condition && condition !== type) return [];
    return fieldsOf(document, fragment?.selectionSet, type);
  });
}
