import { isIdentity, translation, transpose, type Matrix } from '../../geometry/matrix.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { METRES } from '../../operations/units.js';
import type { MeshOptions } from '../../options.js';
import { escapeXml, XML_DECLARATION } from '../../io/xml-text.js';
import type { Material } from '../../scene/material.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Metadata, Scene, SceneNode } from '../../scene/scene.js';
import { listMaterials, listMeshes, listNodes, listTextures } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { describeCamera, describeLight } from './cameras-lights.js';
import { ASSET_FIELDS, describeNamed } from './extras.js';
import { writeGeometry, type WrittenGeometry } from './write-geometry.js';
import { describeMaterials, library, uvSymbol } from './write-materials.js';

/** The schema requires dates. A fixed one lets the same model always give the same bytes. */
const FIXED_DATE = '1970-01-01T00:00:00Z';

/** Writes version 1.4.1, which far more programs read than 1.5. */
export async function writeCollada(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const [meshes, materials, nodes] = [listMeshes(scene), listMaterials(scene), listNodes(scene)];
  const cameras = numbered(
    nodes.flatMap((node) => node.camera ?? []),
    'camera',
  );
  const lights = numbered(
    nodes.flatMap((node) => node.light ?? []),
    'light',
  );
  const { text, files } = await describeMaterials(materials, context);
  const capacity = meshes.reduce(
    (sum, it) => sum + it.positions.length * 60 + it.indices.length * 30 + 2000,
    0,
  );

  const out = new ByteWriter(capacity).text(XML_DECLARATION);
  out.text('<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">\n');
  out.text(describeAsset(scene.metadata, context.options));
  out.text(
    library(
      'cameras',
      Array.from(cameras, (entry) => describeCamera(...entry)),
    ),
  );
  out.text(
    library(
      'lights',
      Array.from(lights, (entry) => describeLight(...entry)),
    ),
  );
  out.text(`${text}<library_geometries>\n`);
  const geometries = new Map<Mesh, WrittenGeometry>();
  for (const [mesh, id] of numbered(meshes, 'geometry')) {
    context.progress(geometries.size / meshes.length);
    geometries.set(mesh, writeGeometry(out, mesh, id));
  }

  const rest = Object.entries(scene.metadata).filter(
    ([key, value]) => !(Object.hasOwn(ASSET_FIELDS, key) && typeof value === 'string'),
  );
  const { open, extra } = describeNamed(
    'visual_scene',
    'scene',
    scene.name,
    Object.fromEntries(rest),
  );
  out.text(`</library_geometries>\n<library_visual_scenes>\n${open}`);
  const ids = new Map<object, string>([...cameras, ...lights, ...numbered(materials, 'material')]);
  const writer = new NodeWriter(out, ids, geometries);
  for (const root of scene.roots) writer.write(root);
  out.text(`${extra}</visual_scene>\n</library_visual_scenes>\n`);
  out.text('<scene><instance_visual_scene url="#scene"/></scene>\n</COLLADA>\n');
  return [{ name: context.name, bytes: out.finish() }, ...files];
}

/** Gives each distinct item an id. */
function numbered<T>(items: T[], kind: string): Map<T, string> {
  return new Map([...new Set(items)].map((item, i) => [item, `${kind}-${i}`]));
}

function describeAsset(metadata: Metadata, options: MeshOptions): string {
  const { outputUnit: unit = 'METER', outputUpAxis: up = 'Y' } = options;
  const field = (key: keyof typeof ASSET_FIELDS): string => {
    const [tag, text] = [ASSET_FIELDS[key], metadata[key]];
    return typeof text === 'string' ? `<${tag}>${escapeXml(text)}</${tag}>` : '';
  };
  return (
    `<asset>\n<contributor>${field('author')}<authoring_tool>Sitegraph</authoring_tool>` +
    `${field('description')}${field('copyright')}</contributor>\n` +
    `<created>${FIXED_DATE}</created><modified>${FIXED_DATE}</modified>${field('title')}\n` +
    `<unit name="${unit.toLowerCase()}" meter="${METRES[unit]}"/><up_axis>${up}_UP</up_axis>\n</asset>\n`
  );
}

/** A node with several parents is written under each, as many readers lack `instance_node`. */
class NodeWriter {
  private count = 0;

  constructor(
    private readonly out: ByteWriter,
    private readonly ids: Map<object, string>,
    private readonly geometries: Map<Mesh, WrittenGeometry>,
  ) {}

  write(node: SceneNode): void {
    const { out, ids } = this;
    const geometries = node.meshes.flatMap((mesh) => this.geometries.get(mesh) ?? []);
    const extra = this.open(node.name, node.matrix, node.metadata);
    if (node.camera) out.text(`<instance_camera url="#${ids.get(node.camera)}"/>\n`);
    for (const geometry of geometries) if (!geometry.origin) this.writeInstance(geometry);
    if (node.light) out.text(`<instance_light url="#${ids.get(node.light)}"/>\n`);
    for (const geometry of geometries) {
      if (!geometry.origin) continue;
      const inner = this.open(node.name, translation(...geometry.origin));
      this.writeInstance(geometry);
      out.text(`${inner}</node>\n`);
    }
    for (const child of node.children) this.write(child);
    out.text(`${extra}</node>\n`);
  }

  /** Returns the node's `<extra>`. */
  private open(name: string, matrix: Matrix, metadata?: Metadata): string {
    const { open, extra } = describeNamed('node', `node-${this.count++}`, name, metadata);
    this.out.text(open);
    if (!isIdentity(matrix)) this.out.text(`<matrix>${transpose(matrix).join(' ')}</matrix>\n`);
    return extra;
  }

  private writeInstance({ id, symbols }: WrittenGeometry): void {
    const bindings = Array.from(symbols, (entry) => this.describeBinding(...entry)).join('');
    const bound =
      bindings &&
      `<bind_material><technique_common>\n${bindings}</technique_common></bind_material>`;
    this.out.text(`<instance_geometry url="#${id}">${bound}</instance_geometry>\n`);
  }

  private describeBinding(symbol: string, material: Material): string {
    const inputs = listTextures(material).map(
      (texture) =>
        `<bind_vertex_input semantic="${uvSymbol(texture)}" input_semantic="TEXCOORD" input_set="${texture.uvSet ?? 0}"/>`,
    );
    const target = this.ids.get(material);
    return `<instance_material symbol="${symbol}" target="#${target}">${[...new Set(inputs)].join('')}</instance_material>\n`;
  }
}
