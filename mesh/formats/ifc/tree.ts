// Gives each product a node, and nests project, site, building, storey, element and part.
import { createNode, type SceneNode } from '../../scene/scene.js';
import type { Records } from './records.js';
import { idsOf, textOf } from './values.js';

/** These are the positions of the arguments that every object begins with. */
export const [GLOBAL_ID, NAME] = [0, 2];

/**
 * Lists the relations that form the tree, with the arguments that hold the parent and its children.
 */
const RELATIONS = [
  ['IfcRelAggregates', 4, 5],
  ['IfcRelNests', 4, 5],
  ['IfcRelContainedInSpatialStructure', 5, 4],
] as const;

export interface Tree {
  roots: SceneNode[];
  /** Maps the id of each product, other than an opening, to its node. */
  products: Map<number, SceneNode>;
}

export function buildTree(records: Records, featureIds: Map<number, number>): Tree {
  const withNode = (id: number): [number, SceneNode] => {
    const values = records.argumentsOf(id);
    const metadata = { globalId: textOf(values[GLOBAL_ID]) ?? '', ifcType: records.typeOf(id) };
    const name = textOf(values[NAME]) || metadata.ifcType;
    return [id, createNode({ name, metadata, featureId: featureIds.get(id) })];
  };
  const isSolid = (id: number): boolean => !records.is(id, 'IfcFeatureElementSubtraction');
  const products = new Map(records.all('IfcProduct').filter(isSolid).map(withNode));
  const nodes = new Map([...records.all('IfcProject').map(withNode), ...products]);

  const parents = findParents(records, nodes);
  const roots: SceneNode[] = [];
  for (const [id, node] of nodes) (nodes.get(parents.get(id) ?? -1)?.children ?? roots).push(node);
  return { roots, products };
}

/** A part takes the first parent that it is given, unless that would close a circle. */
function findParents(records: Records, nodes: Map<number, SceneNode>): Map<number, number> {
  const parents = new Map<number, number>();
  // Each search shortens the paths that it follows, so that a long chain is not walked again.
  const ancestors = new Map<number, number>();
  const rootOf = (start: number): number => {
    let id = start;
    for (let above = ancestors.get(id); above !== undefined; above = ancestors.get(id)) {
      const further = ancestors.get(above) ?? above;
      ancestors.set(id, further);
      id = further;
    }
    return id;
  };
  for (const [type, wholeAt, partsAt] of RELATIONS) {
    for (const relation of records.all(type)) {
      const values = records.argumentsOf(relation);
      const [whole] = idsOf(values[wholeAt]);
      for (const part of nodes.has(whole) ? idsOf(values[partsAt]) : []) {
        if (parents.has(part) || rootOf(whole) === part) continue;
        parents.set(part, whole);
        ancestors.set(part, whole);
      }
    }
  }
  return parents;
}
