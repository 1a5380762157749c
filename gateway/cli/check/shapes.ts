// Describes a vendor's reply without repeating any of it. A value becomes its type. A key may be data
// too, such as an id or a label in a map, so it is shown only if it is made of words that our own
// public schema uses in its names.
import { parse, visit } from 'graphql';
import { groupBy, unique } from '../../../platform/values/collections.js';
import type { Mismatch } from '../../../platform/vendor/transport.js';
import { readSupergraph } from '../../federation/supergraph.js';

const HIDDEN_KEY = '*';
const MAX_DEPTH = 12;
/** A field's name is in camel or snake case. REX's links also have dots. */
const FIELD_NAME = /^_?[a-z]+([A-Z_.][a-z]+){0,4}$/;
const WIRE_WORDS = 'embedded href self templated results successes scroll'.split(' ');

export class Shapes {
  private readonly words = new Set(WIRE_WORDS);

  constructor() {
    const schema = parse(readSupergraph().publicSdl);
    visit(schema, { Name: ({ value }) => wordsOf(value).forEach((word) => this.words.add(word)) });
  }

  /** A validator's message may quote the reply, so only its code and what it wanted are kept. */
  describe({ body, issues }: Mismatch): { problems: string[]; shape: unknown } {
    if (!issues) return { problems: ['The reply is not JSON.'], shape: 'text' };
    const text = JSON.stringify(body ?? null);
    const nameOf = (step: PropertyKey): string => {
      if (typeof step !== 'string') return '[]';
      // A key that is nowhere in the reply comes from our own validator.
      const isOurs = FIELD_NAME.test(step) && !text.includes(JSON.stringify(step));
      return isOurs ? step : this.keyOf(step);
    };
    const problems = issues.map((issue) => {
      const fault = issue.code === 'invalid_type' ? `expected ${issue.expected}` : issue.code;
      return `${issue.path.map(nameOf).join('.') || 'the body'}: ${fault}`;
    });
    return { problems: unique(problems), shape: this.shapeOf([body], 0) };
  }

  /** Merges the values that are found at one place, so that no length or count shows. */
  private shapeOf(values: unknown[], depth: number): unknown {
    const shapes = [...groupBy(values, typeOf)].map(([type, alike]): unknown => {
      if (depth === MAX_DEPTH) return type;
      if (type === 'array') {
        const items = alike.flat();
        return items.length > 0 ? [this.shapeOf(items, depth + 1)] : [];
      }
      if (type !== 'object') return type;
      const entries = alike.flatMap((each) =>
        Object.entries<unknown>(each as Record<string, unknown>),
      );
      return Object.fromEntries(
        [...groupBy(entries, ([key]) => this.keyOf(key))].map(([key, found]) => [
          key,
          this.shapeOf(
            found.map(([, value]) => value),
            depth + 1,
          ),
        ]),
      );
    });
    return shapes.length === 1 ? shapes[0] : { '(one of)': shapes };
  }

  private keyOf(key: string): string {
    const isOurs = FIELD_NAME.test(key) && wordsOf(key).every((word) => this.words.has(word));
    return isOurs ? key : HIDDEN_KEY;
  }
}

function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());
}

function typeOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}
