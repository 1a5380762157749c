import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
  visit,
} from 'graphql';
import { ApiError } from '../../platform/errors/errors.js';
import { type Limits, overLimit } from './over-limit.js';

/**
 * This limits the work of validation, which compares each pair of fields with one name in one
 * place, and each pair of fragments.
 */
const MAX_PAIRS = 20_000;

interface Size {
  depth: number;
  fields: number;
  aliases: number;
  /** Counts the values in arguments and directives, including those inside lists and objects. */
  values: number;
}

type Fragments = Map<string, FragmentDefinitionNode>;

const nothing: Size = { depth: 0, fields: 0, aliases: 0, values: 0 };

/** Measures what a document selects, with each fragment counted wherever it is spread. */
export function checkSelections({ definitions }: DocumentNode, limits: Limits): void {
  const fragments = fragmentsIn(definitions);
  const measure = measurerOf(fragments);
  let [total, pairs] = [0, 0];
  for (const definition of definitions) {
    if (!('selectionSet' in definition)) continue;
    const { depth, fields, aliases, values } = measure(definition.selectionSet);
    if (depth > limits.depth) throw overLimit('The operation nests deeper', limits, 'depth');
    if (aliases > limits.aliases)
      throw overLimit('The operation has more aliases', limits, 'aliases');
    if (fields > limits.fields) throw overLimit('The operation has more fields', limits, 'fields');
    // Every definition is validated, with the fragments that it spreads, though only one is run.
    if ((total += fields + values) > limits.tokens) {
      throw overLimit('With its fragments spread, the document has more tokens', limits, 'tokens');
    }
    if ((pairs += pairsIn([definition.selectionSet], fragments)) > MAX_PAIRS) {
      const message = 'The operation repeats the same fields too often to be validated.';
      throw new ApiError('QUERY_TOO_COSTLY', message);
    }
  }
}

/** Counts how many fields an operation of the document has, with its fragments spread. */
export function countFields({ definitions }: DocumentNode, set: SelectionSetNode): number {
  return measurerOf(fragmentsIn(definitions))(set).fields;
}

function fragmentsIn(definitions: DocumentNode['definitions']): Fragments {
  const fragments = definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  return new Map(fragments.map((fragment) => [fragment.name.value, fragment]));
}

/** A fragment counts each time that it is spread, but is measured once. A spread counts as a field. */
function measurerOf(fragments: Fragments): (set: SelectionSetNode) => Size {
  const known = new Map<SelectionSetNode, Size | 'begun'>();
  return function measure(set: SelectionSetNode | undefined): Size {
    if (!set) return nothing;
    const remembered = known.get(set);
    // Validation would also find the cycle, but only after following every path through it.
    if (remembered === 'begun') {
      const name = [...fragments.values()].find((it) => it.selectionSet === set)?.name.value;
      throw new ApiError('BAD_USER_INPUT', `Cannot spread fragment "${name}" within itself.`);
    }
    if (remembered) return remembered;
    known.set(set, 'begun');

    const size = { ...nothing };
    for (const selection of set.selections) {
      const inner = measure(setOf(selection, fragments));
      const field = selection.kind === Kind.FIELD ? selection : undefined;
      // Introspection is deep by nature, and is bounded by what it would return.
      const depth = field?.name.value.startsWith('__') ? 1 : inner.depth + (field ? 1 : 0);
      size.depth = Math.max(size.depth, depth);
      size.fields += inner.fields + 1;
      size.aliases += inner.aliases + (field?.alias ? 1 : 0);
      size.values += inner.values + valuesIn(selection);
    }
    known.set(set, size);
    return size;
  };
}

function setOf(selection: SelectionNode, fragments: Fragments): SelectionSetNode | undefined {
  return selection.kind === Kind.FRAGMENT_SPREAD
    ? fragments.get(selection.name.value)?.selectionSet
    : selection.selectionSet;
}

function valuesIn(selection: SelectionNode): number {
  let count = 0;
  const given = (selection.kind === Kind.FIELD && selection.arguments) || [];
  for (const node of [...given, ...(selection.directives ?? [])]) {
    visit(node, {
      enter: ({ kind }) => void (count += Number(kind.endsWith('Value') || kind === Kind.VARIABLE)),
    });
  }
  return count;
}

function pairsIn(sets: readonly SelectionSetNode[], fragments: Fragments): number {
  const sameKey = new Map<string, FieldNode[]>();
  const spread = new Set<SelectionSetNode>();
  const collect = ({ selections }: SelectionSetNode): void => {
    for (const selection of selections) {
      if (selection.kind === Kind.FIELD) {
        const key = (selection.alias ?? selection.name).value;
        const known = sameKey.get(key);
        if (known) known.push(selection);
        else sameKey.set(key, [selection]);
        continue;
      }
      const set = setOf(selection, fragments);
      if (!set || spread.has(set)) continue;
      spread.add(set);
      collect(set);
    }
  };
  sets.forEach(collect);

  const pairsOf = (count: number): number => (count * (count - 1)) / 2;
  let pairs = pairsOf(spread.size);
  for (const fields of sameKey.values()) {
    const inner = fields.flatMap(({ selectionSet }) => selectionSet ?? []);
    pairs += pairsOf(fields.length) + (inner.length > 0 ? pairsIn(inner, fragments) : 0);
  }
  return pairs;
}
