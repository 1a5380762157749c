import type { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import type { JobWarning } from '../../../platform/jobs/job.js';
import { type Extras, extrasModel, nullableKeys } from './model.js';

export type Path = (string | number)[];

export interface Problem {
  code: string;
  /** The message names the file and the path too. */
  message: string;
  /** It is undefined for the caller's own input. */
  fileName?: string;
  path: Path;
}

/** No setting is nested this deep, so anything deeper is invalid already. */
const MAX_DEPTH = 8;
const MAX_VALUES = 100_000;

/** Holds the settings from one place, a file or the caller, and the problems found in them. */
export class Layer {
  /** These are the valid settings. Items of lists keep their positions. */
  readonly extras: Extras;
  readonly problems: Problem[] = [];
  readonly warnings: JobWarning[] = [];
  private readonly invalidPaths = new Set<string>();

  constructor(
    given: unknown,
    readonly fileName?: string,
  ) {
    const root = { value: tidy(given, 0, { left: MAX_VALUES }) };
    const issues = extrasModel.safeParse(root.value).error?.issues ?? [];
    for (const issue of issues) this.note(issue);
    for (const issue of issues) this.removeInvalid(root, issue);
    this.extras = extrasModel.parse(root.value);
  }

  /** Records a problem, unless the value or one that contains it is invalid already. */
  problem(code: string, path: Path, sentence: string): void {
    if (!this.isValid(path)) return;
    const message = `${this.placeOf(path)}: ${sentence}.`;
    this.problems.push({ code, message, fileName: this.fileName, path });
  }

  /** Warns of a setting that Shapespark accepts but does not use. */
  ignored(path: Path, reason: string): void {
    const message = `${this.placeOf(path)} has no effect: ${reason}.`;
    this.warnings.push({ code: 'SETTING_IGNORED', message });
  }

  isValid(path: Path): boolean {
    const outer = path.map((_, length) => path.slice(0, length));
    return ![...outer, path].some((part) => this.invalidPaths.has(JSON.stringify(part)));
  }

  private placeOf(path: Path): string {
    const steps = path
      .map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`))
      .join('');
    if (this.fileName === undefined) return `extras${steps}`;
    return steps ? `${this.fileName}, ${steps.replace(/^\./, '')}` : this.fileName;
  }

  private note(issue: z.core.$ZodIssue): void {
    const path = issue.path as Path;
    if (issue.code !== 'unrecognized_keys')
      return this.problem('INVALID_VALUE', path, issue.message);
    for (const key of issue.keys) {
      this.problem(
        'UNKNOWN_SETTING',
        [...path, key],
        'There is no such setting; check its spelling',
      );
    }
  }

  /**
   * Removes an invalid value. An item of a list is emptied instead, so that the others keep their
   * positions.
   */
  private removeInvalid(root: object, issue: z.core.$ZodIssue): void {
    const path = issue.path as Path;
    if (issue.code === 'unrecognized_keys') {
      for (const key of issue.keys) Reflect.deleteProperty(valueAt(root, path), key);
      return;
    }
    const expected = issue.code === 'invalid_type' ? issue.expected : undefined;
    const isItem =
      typeof path.at(-1) !== 'string' && (expected === 'object' || expected === 'array');
    const place = isItem
      ? path
      : path.slice(0, path.findLastIndex((s) => typeof s === 'string') + 1);
    const [parent, key] =
      place.length > 0
        ? [valueAt(root, place.slice(0, -1)), place[place.length - 1]]
        : [root, 'value'];
    if (isItem) Reflect.set(parent, key, expected === 'array' ? [] : {});
    else Reflect.deleteProperty(parent, key);
    this.invalidPaths.add(JSON.stringify(place));
  }
}

function valueAt(root: object, path: Path): object {
  return ['value', ...path].reduce<object>((value, key) => Reflect.get(value, key) as object, root);
}

/**
 * Makes a plain copy without unset keys, and corrects a misspelling from Shapespark's older manual.
 */
function tidy(value: unknown, depth: number, budget: { left: number }): unknown {
  if (--budget.left < 0) {
    throw new UserError('LIMIT_EXCEEDED', `The extras hold more than ${MAX_VALUES} values.`);
  }
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map((item) => tidy(item, depth + 1, budget));
  const entries = Object.entries(value as Record<string, unknown>)
    .filter(([key, item]) => (item === null ? nullableKeys.includes(key) : item !== undefined))
    .filter(([key]) => key !== '$schema')
    .map(([key, item]): [string, unknown] => [
      key === 'rougnessTexture' && !('roughnessTexture' in value) ? 'roughnessTexture' : key,
      tidy(item, depth + 1, budget),
    ]);
  return Object.fromEntries(entries);
}
