import { GraphQLError, Lexer, parse, Source, TokenKind } from 'graphql';
import { LRUCache } from 'lru-cache';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import { type Limits, overLimit } from './over-limit.js';
import { checkSelections } from './selection-limits.js';

/** Names are limited because an alias is repeated for each object in the answer. */
const MAX_NAME_LENGTH = 256;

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

  /** Throws if the document passes a limit. A syntax error is left for the next parse to report. */
  check(text: string, { request }: Context): void {
    // An admitted request is not checked, since a plan's step adds keys and repeats fragments, and
    // so can be larger than the operation that passed.
    if (request.isAdmitted || this.passed.get(text)) return;
    try {
      this.checkTokens(text);
      checkSelections(parse(text, { noLocation: true }), this.limits);
      this.passed.set(text, true);
    } catch (error) {
      if (error instanceof ApiError || !(error instanceof GraphQLError)) throw error;
    }
  }

  /**
   * Counts tokens and brackets without recursion, since deep nesting would overflow the parser's
   * stack.
   */
  private checkTokens(text: string): void {
    const { limits } = this;
    if (Buffer.byteLength(text) > limits.documentSize) {
      throw overLimit(
        'Send bulk data as variables: the document has more bytes',
        limits,
        'documentSize',
      );
    }
    // Lines are limited too, since the lexer keeps each comment, and the parser each line of a
    // block string.
    if (text.split(/\r\n?|\n/, limits.tokens + 1).length > limits.tokens) {
      throw overLimit('The document has more lines', limits, 'tokens');
    }
    const lexer = new Lexer(new Source(text));
    for (let tokens = 1, open = 0; lexer.advance().kind !== TokenKind.EOF; tokens++) {
      const { kind, value } = lexer.token;
      if (tokens > limits.tokens) throw overLimit('The document has more tokens', limits, 'tokens');
      if (kind === TokenKind.NAME && value.length > MAX_NAME_LENGTH) {
        const message = `A name or an alias has ${value.length} characters; the limit is ${MAX_NAME_LENGTH}.`;
        throw new ApiError('QUERY_TOO_COSTLY', message);
      }
      open += nesting.get(kind) ?? 0;
      if (open <= 2 * limits.depth + limits.variableDepth) continue;
      throw overLimit('The document nests deeper', limits, 'depth');
    }
  }
}
