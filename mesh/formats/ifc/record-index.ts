/**
 * Finds a record's position in the file by its id. This is a hash table with chains, which for
 * millions of records is several times as quick as a `Map`, and a fraction of its size.
 */
export class RecordIndex {
  /** Both hold a position plus one, so that zero ends a chain. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;

  /** `ids` holds the id of each record. Where an id is repeated, the last record counts. */
  constructor(readonly ids: Uint32Array) {
    // The size is random, so that no file's ids can be made to fall into one chain.
    this.heads = new Int32Array(Math.floor((ids.length + 1024) * (2 + Math.random())));
    this.links = new Int32Array(ids.length);
    for (let position = ids.length - 1; position >= 0; position--) {
      if (this.get(ids[position]) !== undefined) continue;
      const slot = ids[position] % this.heads.length;
      this.links[position] = this.heads[slot];
      this.heads[slot] = position + 1;
    }
  }

  get(id: number): number | undefined {
    const { ids, heads, links } = this;
    for (let entry = heads[(id >>> 0) % heads.length]; entry !== 0; entry = links[entry - 1]) {
      if (ids[entry - 1] === id) return entry - 1;
    }
    return undefined;
  }
}
