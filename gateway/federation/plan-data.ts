// Reads and writes the tree of data that a query plan's fetches build up.
import type {
  FetchNodePathSegment,
  FetchRewrite,
  FlattenNodePathSegment,
  RequiresSelection,
} from '@graphql-hive/router-query-planner';
import { type DocumentNode, type NameNode, parse } from 'graphql';
import { type Data, isData, type Path } from './results.js';

export interface Target {
  entity: Data;
  path: Path;
}

export class PlanData {
  private subtypes?: Map<string, Set<string>>;

  /**
   * Takes the supergraph, since plans also name the `@inaccessible` types that the public schema
   * lacks.
   */
  constructor(private readonly supergraphSdl: string) {}

  /** Returns the objects that a path leads to, descending into every list on the way. */
  targetsAt(root: Data, segments: readonly FlattenNodePathSegment[]): Target[] {
    const targets: Target[] = [];
    const path: (string | number)[] = [];
    const step = (value: unknown, key: string | number, depth: number): void => {
      path.push(key);
      walk(value, depth);
      path.pop();
    };
    const walk = (value: unknown, depth: number): void => {
      if (Array.isArray(value)) return value.forEach((item, index) => step(item, index, depth));
      if (!isData(value)) return;
      const segment = segments.at(depth);
      if (!segment) targets.push({ entity: value, path: [...path] });
      else if (segment === '@') walk(value, depth + 1);
      else if ('Field' in segment) step(value[segment.Field], segment.Field, depth + 1);
      else if (this.isA(value, segment.TypeCondition)) walk(value, depth + 1);
    };
    walk(root, 0);
    return targets;
  }

  /**
   * Returns the fields by which another subgraph identifies an entity, or undefined if they do not
   * apply to it.
   */
  representationOf(entity: Data, selections: readonly RequiresSelection[]): Data | undefined {
    const picked = this.pick(entity, selections) as Data;
    const hasKey = Object.keys(picked).some((name) => name !== '__typename');
    return hasKey ? { __typename: entity.__typename, ...picked } : undefined;
  }

  /** The planner renames fields that would clash within one fetch, and says how to undo that. */
  rewrite(value: unknown, rewrites: readonly FetchRewrite[] = []): void {
    for (const rewrite of rewrites) {
      if ('KeyRenamer' in rewrite) {
        this.edit(value, rewrite.KeyRenamer.path, (data, key) => {
          data[rewrite.KeyRenamer.renameKeyTo] = data[key];
          Reflect.deleteProperty(data, key);
        });
      } else {
        const { path, setValueTo } = 'ValueSetter' in rewrite ? rewrite.ValueSetter : rewrite;
        this.edit(value, path, (data, key) => (data[key] = setValueTo));
      }
    }
  }

  /**
   * Merges one fetch's data into the tree. Lists merge by position. An object keeps its own type
   * when a subgraph with an `@interfaceObject` calls it by the name of the interface.
   */
  merge(target: Data, source: Data): void {
    for (const key of Object.keys(source)) {
      const [present, added] = [Object.hasOwn(target, key) ? target[key] : undefined, source[key]];
      if (isData(present) && isData(added)) {
        if (present !== added) this.merge(present, added);
      } else if (key !== '__typename' || !this.isSubtype(present, added)) target[key] = added;
    }
  }

  private pick(value: unknown, selections: readonly RequiresSelection[]): unknown {
    if (Array.isArray(value)) return value.map((item) => this.pick(item, selections));
    if (!isData(value)) return value;
    // The subgraph needs the type's name to tell which of its fragments an object fits.
    const hasFragments = selections.some(({ kind }) => kind === 'InlineFragment');
    const picked: Data = hasFragments ? { __typename: value.__typename } : {};
    for (const selection of selections) {
      if (selection.kind === 'Field') {
        const { name, alias = name, selections: inner } = selection;
        const field = value[name] ?? value[alias];
        if (field === undefined) continue;
        if (inner) this.merge(picked, { [alias]: this.pick(field, inner) });
        else picked[alias] = field;
      } else if (
        selection.kind === 'InlineFragment' &&
        this.isA(value, [selection.typeCondition])
      ) {
        this.merge(picked, this.pick(value, selection.selections) as Data);
      }
    }
    return picked;
  }

  private edit(
    value: unknown,
    path: readonly FetchNodePathSegment[],
    change: (data: Data, key: string) => void,
  ): void {
    if (Array.isArray(value)) return value.forEach((item) => this.edit(item, path, change));
    if (!isData(value)) return;
    const [segment, ...rest] = path;
    if ('TypenameEquals' in segment) {
      if (this.isA(value, segment.TypenameEquals)) this.edit(value, rest, change);
    } else if (rest.length > 0) this.edit(value[segment.Key], rest, change);
    else if (segment.Key in value) change(value, segment.Key);
  }

  private isA({ __typename }: Data, conditions: readonly string[]): boolean {
    // The planner asks for the type's name wherever there is a choice of types.
    if (typeof __typename !== 'string' || conditions.includes(__typename)) return true;
    return conditions.some((name) => this.isSubtype(__typename, name));
  }

  private isSubtype(name: unknown, of: unknown): boolean {
    if (typeof name !== 'string' || typeof of !== 'string' || name === of) return false;
    this.subtypes ??= subtypesOf(parse(this.supergraphSdl, { noLocation: true }));
    return this.subtypes.get(of)?.has(name) ?? false;
  }
}

/** Returns the members of each union, and the types that implement each interface. */
function subtypesOf({ definitions }: DocumentNode): Map<string, Set<string>> {
  const subtypes = new Map<string, Set<string>>();
  const add = ({ value }: NameNode, subtype: NameNode): unknown =>
    subtypes.set(value, (subtypes.get(value) ?? new Set<string>()).add(subtype.value));
  for (const node of definitions) {
    if ('types' in node) node.types?.forEach(({ name }) => add(node.name, name));
    if ('interfaces' in node) node.interfaces?.forEach(({ name }) => add(name, node.name));
  }
  return subtypes;
}
