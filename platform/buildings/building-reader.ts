import { setImmediate as nextTurn } from 'node:timers/promises';
import DataLoader from 'dataloader';
import type { ElementProperty } from '../../mesh/buildings.js';
import { ApiError } from '../errors/errors.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { FairSlots } from '../runtime/fair-slots.js';
import type { BuildingStore, ElementField } from './building-store.js';
import type { Attributes, ColumnName, Run, ValueIn } from './columns.js';
import { type BuildingSummary, type StoredElement, unpackProperties } from './rows.js';

/** The request that a building is read for. */
export interface Visit {
  catalog: CatalogView;
  signal: AbortSignal;
  /** Charges the caller for work that its answer's size does not show. It throws past the limit. */
  spend: (points: number) => void;
}

export interface Element extends StoredElement {
  building: BuildingReader;
  /** Its place among the building's elements, which is also its feature id. */
  position: number;
}

const CHARACTERS_PER_POINT = 20_000;
/** An element's properties may come to a megabyte, so only a few elements' are loaded together. */
const BATCH_SIZES = { element: 250, fingerprint: 250, quantities: 25, properties: 25 };

/** Reads one building's rows, for one request. */
export class BuildingReader {
  private readonly loaders = new Map<ElementField, DataLoader<number, string>>();

  constructor(
    readonly id: number,
    readonly summary: BuildingSummary,
    private readonly store: BuildingStore,
    private readonly queries: FairSlots,
    private readonly visit: Visit,
  ) {}

  async element(position: number): Promise<Element> {
    const element = JSON.parse(await this.field('element', position)) as StoredElement;
    return { ...element, building: this, position };
  }

  async elementWith(globalId: string): Promise<Element | null> {
    const position = await this.query(() => this.store.positionOf(this.id, globalId));
    return position === undefined ? null : this.element(position);
  }

  async values(kind: 'properties' | 'quantities', position: number): Promise<ElementProperty[]> {
    return unpackProperties(await this.field(kind, position));
  }

  /** Loads one field of an element's row. Those that are asked for together are loaded together. */
  field(field: ElementField, position: number): Promise<string> {
    let loader = this.loaders.get(field);
    if (!loader) {
      const load = (positions: readonly number[]): Promise<string[]> =>
        this.query(() => this.fields(field, positions));
      loader = new DataLoader(load, { cache: false, maxBatchSize: BATCH_SIZES[field] });
      this.loaders.set(field, loader);
    }
    return loader.load(position);
  }

  /**
   * Runs `read` in the caller's turn. A building may be deleted meanwhile to make room, and what was
   * read of it is then refused, since it could be incomplete.
   */
  query<T>(read: () => Promise<T>): Promise<T> {
    const { catalog, signal } = this.visit;
    return this.queries.run(catalog.caller.id, signal, async () => {
      const result = await read();
      await this.checkWhole();
      return result;
    });
  }

  async checkWhole(): Promise<void> {
    if (await this.store.isWhole(this.id)) return;
    const message = 'The building was removed while it was being read. Ask again.';
    throw new ApiError('RATE_LIMITED', message);
  }

  /** Yields a column's runs, within a `query`. */
  async *column<Name extends ColumnName>(name: Name): AsyncGenerator<Run<ValueIn<Name>>> {
    for await (const part of this.store.partsOf(this.id, name)) {
      await this.account(part.length);
      yield* JSON.parse(part) as Run<ValueIn<Name>>[];
    }
  }

  /** Returns every element's value of an attribute, within a `query`. */
  async attribute<Name extends keyof Attributes>(name: Name): Promise<ValueIn<Name>[]> {
    const parts: ValueIn<Name>[][] = [];
    for await (const { values } of this.column(name)) parts.push(values);
    return ([] as ValueIn<Name>[]).concat(...parts);
  }

  /** Returns one field of each of these elements, within a `query`. */
  async fields(field: ElementField, positions: readonly number[]): Promise<string[]> {
    const texts = await this.store.fieldsOf(this.id, field, positions);
    await this.account(texts.reduce((sum, text) => sum + (text?.length ?? 0), 0));
    if (texts.includes(undefined)) await this.checkWhole();
    return texts as string[];
  }

  /** Charges for what was read, and lets other requests in before it is parsed. */
  async account(characters: number): Promise<void> {
    await nextTurn();
    this.visit.signal.throwIfAborted();
    this.visit.spend(characters / CHARACTERS_PER_POINT);
  }
}
