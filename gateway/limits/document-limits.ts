import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  Lexer,
  parse,
  type SelectionSetNode,
  Source,
  TokenKind,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { Fault } from '../../platform/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { PlatformSettings } from '../../platform/settings.js';

export type Limits = PlatformSettings['limits'];

export function overLimit(subject: string, limits: Limits, key: keyof Limits): Fault {
  return new Fault(
    'QUERY_TOO_COSTLY',
    `${subject} than the limit of ${limits[key]} (limits.${key}).`,
  );
}

interface Size {
  depth: number;
  fields: number;
  aliases: number;
}

const nothing: Size = { depth: 0, fields: 0, aliases: 0 };
const nesting = new Map<TokenKind, number>([
  [TokenKind.BRACE_L, 1],
  [TokenKind.BRACKET_L, 1],
  [TokenKind.BRACE_R, -1],
  [TokenKind.BRACKET_R, -1],
]);

/** Measures a document before it is validated, since validating a hostile one can take minutes. */
export class DocumentLimits {
  private readonly passed = new LRUCache<string, true>({
    max: 2000,
    maxSize: 2_000_000,
    sizeCalculation: (_, text) => text.length + 1,
  });

  constructor(private readonly limits: Limits) {}

  /** A document with a syntax error passes, for whoever parses it next to report. */
  check(text: string, { request }: Context): void {
    // A plan's step can be larger than the operation that passed: it adds keys and repeats fragments.
    if (request.isAdmitted || this.passed.get(text)) return;
    try {
      this.checkTokens(text);
      this.checkSize(parse(text, { noLocation: true }));
      this.passed.set(text, true);
    } catch (error) {
      if (error instanceof Fault || !(error instanceof GraphQLError)) throw error;
    }
  }

  /** The parser recurses, so brackets are counted here, where nothing does. */
  private checkTokens(text: string): void {
    const { limits } = this;
    const lexer = new Lexer(new Source(text));
    for (let tokens = 1, open = 0; lexer.advance().kind !== TokenKind.EOF; tokens++) {
      if (tokens > limits.tokens) throw overLimit('The document has more tokens', limits, 'tokens');
      open += nesting.get(lexer.token.kind) ?? 0;
      if (open <= 2 * limits.depth + limits.variableDepth) continue;
      throw overLimit('The document nests deeper', limits, 'depth');
    }
  }

  private checkSize({ definitions }: DocumentNode): void {
    const fragments = new Map<string, FragmentDefinitionNode>();
    for (const definition of definitions) {
      if (definition.kind === Kind.FRAGMENT_DEFINITION)
        fragments.set(definition.name.value, definition);
    }
    const measure = measurerOf(fragments);
    for (const definition of definitions) {
      if (!('selectionSet' in definition)) continue;
      const { depth, fields, aliases } = measure(definition.selectionSet);
      const { limits } = this;
      if (depth > limits.depth) throw overLimit('The operation nests deeper', limits, 'depth');
      if (aliases > limits.aliases)
        throw overLimit('The operation has more aliases', limits, 'aliases');
      if (fields > limits.fields)
        throw overLimit('The operation has more fields', limits, 'fields');
    }
  }
}

/** A fragment counts each time that it is spread, but is measured once. A spread counts as a field. */
function measurerOf(
  fragments: Map<string, FragmentDefinitionNode>,
): (set: SelectionSetNode) => Size {
  const known = new Map<SelectionSetNode, Size>();
  return function measure(set: SelectionSetNode | undefined): Size {
    if (!set) return nothing;
    const remembered = known.get(set);
    if (remembered) return remembered;
    // A fragment that spreads itself ends here, and validation refuses it.
    known.set(set, nothing);

    const size = { ...nothing };
    for (const selection of set.selections) {
      const isSpread = selection.kind === Kind.FRAGMENT_SPREAD;
      const inner = measure(
        isSpread ? fragments.get(selection.name.value)?.selectionSet : selection.selectionSet,
      );
      const field = selection.kind === Kind.FIELD ? selection : undefined;
      // Introspection is deep by nature, and graphql-js bounds it with a rule of its own.
      const depth = field?.name.value.startsWith('__') ? 1 : inner.depth + (field ? 1 : 0);
      size.depth = Math.max(size.depth, depth);
      size.fields += inner.fields + 1;
      size.aliases += inner.aliases + (field?.alias ? 1 : 0);
    }
    known.set(set, size);
    return size;
  };
}

/** Level by level, so that no depth can overflow the stack. */
export function checkVariableDepth(variables: object, limits: Limits): void {
  const isNested = (value: unknown): value is object => typeof value === 'object' && value !== null;
  let level = Object.values(variables).filter(isNested);
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > limits.variableDepth)
      throw overLimit('A variable nests deeper', limits, 'variableDepth');
    level = level.flatMap((value) => Object.values(value).filter(isNested));
  }
}
