// Writes USDZ for AR Quick Look: one USDA layer and its images. The scene is first reduced to what
// RealityKit draws (https://developer.apple.com/documentation/usd/validating-usd-files), so the
// layer says exactly what that scene holds.
import { isIdentity } from '../../geometry/matrix.js';
import { ImageFiles } from '../../images/image-files.js';
import { ByteWriter } from '../../io/byte-writer.js';
import { type MeshFile, UniqueNames } from '../../io/files.js';
import { takeInventory } from '../../scene/inventory.js';
import { mapMaterials } from '../../scene/map-materials.js';
import type { Material } from '../../scene/material.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Scene, SceneNode } from '../../scene/scene.js';
import type { WriteContext } from '../format.js';
import { fitMeshes } from './fit-meshes.js';
import { bringNear, fitNodes } from './fit-nodes.js';
import { writePackage } from './package.js';
import { openPrim, toTuple } from './syntax.js';
import { describeMaterial } from './write-materials.js';
import { writeShape } from './write-shape.js';

const HEADER = `#usda 1.0
(
customLayerData = { string creator = "Sitegraph" }
defaultPrim = "Model"
metersPerUnit = 1
upAxis = "Y"
)
`;

export async function writeUsdz(source: Scene, context: WriteContext): Promise<MeshFile[]> {
  const scene = fitNodes(await fitMeshes(bringNear(source, context.warnings), context));
  const { meshes } = takeInventory(scene, context.limits, 'The result');
  const layer = new LayerWriter(meshes);
  layer.writeShapes((done) => context.progress((1 + done) / 2));
  layer.writeModel(scene.roots);
  // Each side of a face is now a face of its own.
  context.onScene?.(mapMaterials(scene, (material) => ({ ...material, doubleSided: false })));
  return [{ name: context.name, bytes: writePackage(layer.finish(), context.limits) }];
}

class LayerWriter {
  private readonly out: ByteWriter;
  private readonly images = new ImageFiles();
  /** One mesh stands for all that share its indices. */
  private readonly shapes: Mesh[];
  /** These are the paths of shapes, by their indices, and of materials. */
  private readonly paths = new Map<Uint32Array | Material, string>();

  constructor(private readonly meshes: Mesh[]) {
    this.shapes = [...new Map(meshes.map((mesh) => [mesh.indices, mesh])).values()];
    const room = this.shapes.reduce(
      (sum, it) => sum + it.positions.length * 40 + it.indices.length * 9 + 2000,
      0,
    );
    this.out = new ByteWriter(room).text(HEADER);
  }

  /**
   * A class is not drawn. Each instance is a plain reference to a shape in it, since iOS has USD's
   * own instancing only from version 18.
   */
  writeShapes(progress: (fraction: number) => void): void {
    this.out.text('class "Shapes"\n{\n');
    for (const [i, mesh] of this.shapes.entries()) {
      progress(i / this.shapes.length);
      this.paths.set(mesh.indices, `/Shapes/Shape_${i}`);
      writeShape(this.out.text(`def Mesh "Shape_${i}"\n{\n`), mesh);
      this.out.text('}\n');
    }
    this.out.text('}\n');
  }

  writeModel(roots: SceneNode[]): void {
    const [siblings, materialNames] = [new UniqueNames(), new UniqueNames()];
    this.out.text('def Xform "Model" (\nkind = "component"\n)\n{\n');
    this.out.text(`def Scope "${siblings.claim('Materials')}"\n{\n`);
    for (const { materials, colors } of this.meshes) {
      const [material] = materials;
      if (this.paths.has(material)) continue;
      const { id, text } = openPrim('Material', material.name, materialNames);
      const path = `/Model/Materials/${id}`;
      this.paths.set(material, path);
      this.out.text(`${text}${describeMaterial(material, path, !!colors, this.images)}}\n`);
    }
    this.out.text('}\n');
    for (const root of roots) this.writeNode(root, siblings);
    this.out.text('}\n');
  }

  finish(): MeshFile[] {
    return [{ name: 'model.usda', bytes: this.out.finish() }, ...this.images.list()];
  }

  private writeNode({ name, matrix, meshes, children }: SceneNode, siblings: UniqueNames): void {
    const { out, paths } = this;
    out.text(openPrim('Xform', name, siblings).text);
    if (!isIdentity(matrix)) {
      // USD multiplies row vectors, so its rows are our columns.
      const rows = [0, 4, 8, 12].map((at) => toTuple(matrix.slice(at, at + 4)));
      out.text(`matrix4d xformOp:transform = (${rows.join(', ')})\n`);
      out.text('uniform token[] xformOpOrder = ["xformOp:transform"]\n');
    }
    const names = new UniqueNames();
    for (const child of children) this.writeNode(child, names);
    for (const mesh of meshes) {
      const { text } = openPrim('Mesh', mesh.name, names, [
        'prepend apiSchemas = ["MaterialBindingAPI"]',
        `prepend references = <${paths.get(mesh.indices)}>`,
      ]);
      out.text(`${text}rel material:binding = <${paths.get(mesh.materials[0])}>\n}\n`);
    }
    out.text('}\n');
  }
}
