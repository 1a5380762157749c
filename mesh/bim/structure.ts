// Finds the whole that each element is a part of, and the storey that it is on.
import { chooser, relate, type Source } from './source.js';

export class Structure {
  private readonly wholes = new Map<number, number>();
  private readonly containers = new Map<number, number>();
  private readonly storeys = new Map<number, number | null>();

  constructor(private readonly source: Source) {
    const choose = chooser(source);
    const link = (links: Map<number, number>, candidates: Map<number, number[]>): void => {
      for (const [id, others] of candidates) links.set(id, choose(others) as number);
    };
    link(this.containers, relate(source, 'IfcRelContainedInSpatialStructure'));
    // The schema lets a space or a storey be a part of another, but never contained in one (WR31).
    for (const id of source.records.all('IfcSpatialStructureElement')) this.containers.delete(id);
    // Aggregation comes last, and so wins over nesting.
    link(this.wholes, relate(source, 'IfcRelNests', { objectsAt: 5, targetAt: 4 }));
    link(this.wholes, relate(source, 'IfcRelAggregates', { objectsAt: 5, targetAt: 4 }));
    this.breakCycles();
  }

  wholeOf(id: number): number | undefined {
    return this.wholes.get(id);
  }

  /** Climbs through the spatial container, or else the whole, to the first storey. */
  storeyOf(element: number): number | null {
    const path: number[] = [];
    let at: number | undefined = element;
    while (at !== undefined && !this.storeys.has(at)) {
      const isStorey = this.source.records.is(at, 'IfcBuildingStorey');
      // A path that comes back to itself finds this null, and ends.
      this.storeys.set(at, isStorey ? at : null);
      if (isStorey) break;
      path.push(at);
      at = this.containers.get(at) ?? this.wholes.get(at);
    }
    const storey = this.storeys.get(at ?? -1) ?? null;
    for (const id of path) this.storeys.set(id, storey);
    return storey;
  }

  /** In a cycle, the members that have a container are taken as the wholes. If none has, all are. */
  private breakCycles(): void {
    const seen = new Set<number>();
    for (const start of this.wholes.keys()) {
      const path: number[] = [];
      let at: number | undefined = start;
      for (; at !== undefined && !seen.has(at); at = this.wholes.get(at)) {
        seen.add(at);
        path.push(at);
      }
      if (at === undefined || !path.includes(at)) continue;
      const cycle = path.slice(path.indexOf(at));
      const contained = cycle.filter((id) => this.containers.has(id));
      for (const id of contained.length > 0 ? contained : cycle) this.wholes.delete(id);
      const message = `${this.source.records.typeOf(at)} #${at} is a part of itself, so that cycle was cut.`;
      this.source.warnings.add('REPAIRED', message);
    }
  }
}
