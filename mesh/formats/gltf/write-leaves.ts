import type { LeafTable } from '../../scene/leaves.js';
import type { ItemSource } from './json-list.js';
import { JsonTemplate, openNamed, roomForNames } from './json-template.js';
import type { PackedWriter } from './write-packed.js';

const NODE = new JsonTemplate('"translation":[%', ',%', ',%', '],', '"mesh":#', '},');
const [TRANSLATION_END, MESH] = [3, 4];

/** The JSON of the leaves of one table. */
export class LeafItems implements ItemSource {
  constructor(
    private readonly table: LeafTable,
    private readonly meshes: PackedWriter,
  ) {}

  roomFor(first: number, end: number): number {
    const { names } = this.table;
    let letters = 0;
    for (let leaf = first; leaf < end; leaf++) letters += names[leaf].length;
    return (end - first) * NODE.room + roomForNames(end - first, letters);
  }

  put(text: DataView, start: number, first: number, end: number): number {
    let at = start;
    for (let leaf = first; leaf < end; leaf++) at = this.putOne(text, at, leaf);
    return at;
  }

  private putOne(text: DataView, start: number, leaf: number): number {
    const { values } = NODE;
    const { names, meshes, translations } = this.table;
    for (let axis = 0; axis < 3; axis++) values[axis] = translations.data[leaf * 3 + axis];
    const origin = this.meshes.originOf(meshes[leaf]);
    if (origin) for (let axis = 0; axis < 3; axis++) values[axis] += origin[axis];
    values[TRANSLATION_END] = 0;
    if (Math.abs(values[0]) + Math.abs(values[1]) + Math.abs(values[2]) === 0)
      for (let i = 0; i <= TRANSLATION_END; i++) values[i] = NaN;
    values[MESH] = this.meshes.indexOf(meshes[leaf]);
    return NODE.put(text, openNamed(text, start, names[leaf]));
  }
}
