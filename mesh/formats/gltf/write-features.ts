// Declares the ids by which a viewer tells the elements of a merged mesh apart, with
// EXT_mesh_features, EXT_instance_features and EXT_structural_metadata.
// https://github.com/CesiumGS/glTF/tree/3d-tiles-next/extensions/2.0/Vendor
import type { FeatureTable, SceneNode } from '../../scene/scene.js';
import type { GltfDocument, JsonObject } from './document.js';

export class FeatureWriter {
  private readonly hasTable: boolean;

  constructor(
    private readonly document: GltfDocument,
    private readonly features: FeatureTable,
  ) {
    // A buffer view cannot be empty.
    this.hasTable = features.globalIds.some(Boolean);
  }

  idsOf(instances: SceneNode[]): Float32Array {
    return Float32Array.from(instances, (it) => it.featureId ?? this.features.globalIds.length);
  }

  /** Describes the ids of vertices or instances. A set must have a feature, or it is undefined. */
  describeIds(ids: Float32Array): JsonObject | undefined {
    const nullFeatureId = this.features.globalIds.length;
    const distinct = new Set<number>();
    for (let i = 0; i < ids.length; i++) if (ids[i] !== ids[i - 1]) distinct.add(ids[i]);
    const hasNull = distinct.delete(nullFeatureId);
    const set = {
      featureCount: distinct.size,
      nullFeatureId: hasNull ? nullFeatureId : undefined,
      attribute: 0,
      propertyTable: this.hasTable ? 0 : undefined,
    };
    return distinct.size > 0 ? { featureIds: [set] } : undefined;
  }

  /** Writes the table that has a row for each feature id. */
  describeTable(): JsonObject | undefined {
    if (!this.hasTable) return undefined;
    const { globalIds } = this.features;
    const offsets = new Uint32Array(globalIds.length + 1);
    globalIds.forEach((id, row) => (offsets[row + 1] = offsets[row] + Buffer.byteLength(id)));
    const { buffer } = this.document;
    const globalId = {
      values: buffer.addBlob(Buffer.concat(globalIds.map((id) => Buffer.from(id)))),
      stringOffsets: buffer.addBlob(new Uint8Array(offsets.buffer)),
    };
    const element = { properties: { globalId: { type: 'STRING', required: true } } };
    return {
      schema: { id: 'sitegraph', classes: { element } },
      propertyTables: [{ class: 'element', count: globalIds.length, properties: { globalId } }],
    };
  }
}
