// Three libraries mishandle a fragment on an interface within `@requires`. The composer calls the
// field unreachable, stitching sends none of the fragment's fields, and the planner leaves out the
// types that the requiring subgraph lacks. All three work once each fragment names an object type.
import {
  type ASTNode,
  type DirectiveNode,
  type DocumentNode,
  type FieldNode,
  type InterfaceTypeDefinitionNode,
  Kind,
  type ObjectTypeDefinitionNode,
  type ObjectTypeExtensionNode,
  print,
  type SelectionNode,
  type SelectionSetNode,
  visit,
} from 'graphql';
import { selectionsOf } from './directives.js';
import type { Declarations } from './declarations.js';

const typeName: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: '__typename' } };

/**
 * Rewrites a valid subgraph or supergraph so that every fragment in a `@requires` is on an object
 * type.
 */
export function withConcreteRequires(sdl: Declarations): DocumentNode {
  const rewrite = (
    type: ObjectTypeDefinitionNode | ObjectTypeExtensionNode | InterfaceTypeDefinitionNode,
  ): ASTNode =>
    visit(type, {
      Argument(argument, _key, _parent, _path, ancestors) {
        const { name, value } = argument;
        if (value.kind !== Kind.STRING || !value.value.includes('...')) return false;
        const directive = (ancestors.at(-1) as DirectiveNode).name.value;
        const isRequires =
          directive === 'join__field'
            ? name.value === 'requires'
            : directive === sdl.localName('@requires');
        if (!isRequires) return false;
        const text = selectionsOn(sdl, type.name.value, selectionsOf(value.value))
          .map(print)
          .join(' ');
        return { ...argument, value: { kind: Kind.STRING, value: text } };
      },
    });
  return visit(sdl.typeDefs, {
    ObjectTypeDefinition: rewrite,
    ObjectTypeExtension: rewrite,
    InterfaceTypeDefinition: rewrite,
  });
}

function selectionsOn(
  sdl: Declarations,
  type: string,
  selections: readonly SelectionNode[],
): SelectionNode[] {
  return selections.flatMap((selection): SelectionNode | SelectionNode[] => {
    if (selection.kind === Kind.FRAGMENT_SPREAD) return selection;
    const inner = selection.selectionSet?.selections ?? [];
    if (selection.kind === Kind.FIELD) {
      const field = sdl.field(type, selection.name.value);
      if (inner.length === 0 || !field) return selection;
      return { ...selection, selectionSet: setOf(selectionsOn(sdl, field.typeName, inner)) };
    }

    const condition = selection.typeCondition?.name.value ?? type;
    const matching = sdl.possibleTypes(condition);
    if (condition === type || matching.includes(type)) return selectionsOn(sdl, type, inner);
    return sdl
      .possibleTypes(type)
      .filter((value) => matching.includes(value))
      .map((value) => ({
        kind: Kind.INLINE_FRAGMENT,
        typeCondition: { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value } },
        selectionSet: setOf(selectionsOn(sdl, value, inner)),
      }));
  });
}

/** A selection set may not be empty. */
function setOf(selections: SelectionNode[]): SelectionSetNode {
  return { kind: Kind.SELECTION_SET, selections: selections.length > 0 ? selections : [typeName] };
}
