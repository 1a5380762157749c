// Turns a view's GLB into objects that can be painted, measured and picked.
import {
  Box3,
  BufferAttribute,
  type BufferGeometry,
  DoubleSide,
  type Group,
  InstancedBufferAttribute,
  InstancedMesh,
  type Intersection,
  type Material,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  MeshDepthMaterial,
  MeshStandardMaterial,
  Points,
  PointsMaterial,
  Texture,
  Vector3,
} from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { Paint } from './paint.js';
import { modes, Palette } from './palette.js';

type Drawn = Mesh<BufferGeometry, Material> | Points<BufferGeometry, Material>;

export class Model {
  /** Adding this to a point of the view gives the model's own coordinates. */
  readonly offset: Vector3;
  readonly parts: Drawn[] = [];
  readonly palette: Palette;
  /** Holds a box for each feature id, and for each part that has none. */
  private readonly boxes = new Map<number | Drawn, Box3>();
  private readonly overlays: { mode: number; material: Material }[];

  static async parse(fileId: string, glb: ArrayBuffer): Promise<Model> {
    const { scene } = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).parseAsync(glb, '');
    return new Model(fileId, scene);
  }

  private constructor(
    readonly fileId: string,
    readonly root: Group,
  ) {
    this.offset = new Vector3().fromArray((root.userData.offset as number[]) ?? [0, 0, 0]);
    root.updateMatrixWorld(true);
    root.traverse((part) => {
      if (part instanceof Mesh || part instanceof Points) this.parts.push(part as Drawn);
    });
    this.palette = new Palette(this.parts.reduce((most, part) => Math.max(most, nameIds(part)), 0));
    const faint = { transparent: true, depthWrite: false, side: DoubleSide, forceSinglePass: true };
    this.overlays = [
      { mode: modes.ghost, color: '#6f8490', opacity: 0.05, depthTest: true },
      { mode: modes.selected, opacity: 0.3, depthTest: false },
    ].map(({ mode, ...look }) => ({
      mode,
      material: this.palette.govern(new MeshBasicMaterial({ ...faint, ...look }), mode, mode),
    }));
    const size = new Box3().setFromObject(root).getSize(new Vector3()).length();
    for (const part of this.parts) {
      this.measure(part);
      this.prepare(part, size);
    }
  }

  paint(paint: Paint): void {
    this.palette.set(paint);
    for (const { mode, material } of this.overlays) material.visible = this.palette.has(mode);
  }

  /** Returns a box around each element that is not hidden, in the stage's coordinates. */
  shownBoxes(): Box3[] {
    return [...this.boxes]
      .filter(([key]) => typeof key !== 'number' || this.palette.modeOf(key) !== modes.hidden)
      .map(([, box]) => box.clone().translate(this.root.position));
  }

  dispose(): void {
    for (const { geometry, material, customDepthMaterial } of this.parts) {
      const textures = Object.values(material).filter((value) => value instanceof Texture);
      for (const each of [geometry, material, customDepthMaterial, ...textures]) each?.dispose();
    }
    for (const { material } of this.overlays) material.dispose();
    this.palette.texture.dispose();
  }

  private measure(part: Drawn): void {
    const { featureId: ids, position } = part.geometry.attributes;
    const [point, matrix] = [new Vector3(), new Matrix4()];
    const boxOf = (key: number | Drawn): Box3 => {
      if (!this.boxes.has(key)) this.boxes.set(key, new Box3());
      return this.boxes.get(key) as Box3;
    };
    if (!ids) return void boxOf(part).expandByObject(part);
    for (let index = 0; index < ids.count; index++) {
      const box = boxOf(ids.getX(index));
      if (part instanceof InstancedMesh) {
        part.getMatrixAt(index, matrix);
        const shape = (part.geometry.boundingBox as Box3).clone();
        box.union(shape.applyMatrix4(matrix.premultiply(part.matrixWorld)));
      } else {
        box.expandByPoint(
          point.fromBufferAttribute(position, index).applyMatrix4(part.matrixWorld),
        );
      }
    }
  }

  private prepare(part: Drawn, size: number): void {
    const { material, geometry } = part;
    if (material instanceof PointsMaterial) {
      // This is about the gap between points that are spread over the model's surface.
      material.size =
        (2.8 * size) / Math.sqrt(Math.max(geometry.attributes.position.count, 10_000));
      material.sizeAttenuation = true;
      if (!material.vertexColors) material.color.set('#3f7f86');
      return;
    }
    // Metal shows only what it mirrors, and there are no surroundings here.
    if (material instanceof MeshStandardMaterial)
      material.metalness = Math.min(material.metalness, 0.2);
    // A view's flat faces have no normals, without which three.js would cast no shadow on them.
    Object.assign(material, { defaultAttributeValues: { normal: [0, 1, 0] } });
    part.castShadow = !material.transparent;
    part.receiveShadow = true;
    if (!geometry.attributes.featureId) return;

    this.palette.govern(material, modes.own, modes.selected);
    for (const overlay of this.overlays) {
      const twin = Object.assign(part.clone(false), { material: overlay.material });
      twin.castShadow = false;
      part.parent?.add(twin);
    }
    part.customDepthMaterial = this.palette.govern(
      new MeshDepthMaterial(),
      modes.own,
      modes.selected,
    );
  }
}

/** Gives the ids of vertices and of instances one name, and returns one more than the highest. */
function nameIds(part: Drawn): number {
  const { geometry } = part;
  const given = geometry.attributes._FEATURE_ID_0 ?? geometry.attributes._feature_id_0;
  if (!given) return 0;
  const ids = Float32Array.from({ length: given.count }, (_, index) => given.getX(index));
  // The loader leaves the ids of instances as an attribute of vertices.
  const Attribute = part instanceof InstancedMesh ? InstancedBufferAttribute : BufferAttribute;
  geometry.setAttribute('featureId', new Attribute(ids, 1));
  geometry.deleteAttribute('_FEATURE_ID_0').deleteAttribute('_feature_id_0');
  return ids.reduce((highest, id) => Math.max(highest, id), 0) + 1;
}

export function featureIdAt({ object, instanceId, face }: Intersection): number | undefined {
  return (object as Drawn).geometry.attributes.featureId?.getX(instanceId ?? face?.a ?? 0);
}
