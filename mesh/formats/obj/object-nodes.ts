import { createNode, type SceneNode } from '../../scene/scene.js';
import type { Run } from './elements.js';

/** Each object is a root node, and has its groups as children if there are several. */
export class ObjectNodes {
  // These are indexed by object number. A file may have a great many objects, and few have two groups.
  private readonly firstRuns: Run[] = [];
  private readonly firstNodes: SceneNode[] = [];
  private readonly groups = new Map<number, Map<string, SceneNode>>();

  constructor(private readonly fileName: string) {}

  nodeFor(run: Run): SceneNode {
    const { objectNumber: number, group } = run;
    const first = (this.firstRuns[number] ??= run);
    const firstNode = (this.firstNodes[number] ??= this.create(run));
    if (first.group === group) return firstNode;
    const groups = this.groups.get(number) ?? new Map([[first.group, firstNode]]);
    const node = groups.get(group) ?? this.create(run);
    this.groups.set(number, groups.set(group, node));
    return node;
  }

  roots(): SceneNode[] {
    const roots: SceneNode[] = [];
    this.firstNodes.forEach((node, number) => {
      const name = this.firstRuns[number].object;
      const groups = this.groups.get(number);
      if (groups && name) roots.push(createNode({ name, children: [...groups.values()] }));
      else if (groups) groups.forEach((group) => roots.push(group));
      else {
        node.name = name || node.name;
        roots.push(node);
      }
    });
    return roots;
  }

  private create({ object, group }: Run): SceneNode {
    return createNode({ name: group || object || this.fileName });
  }
}
