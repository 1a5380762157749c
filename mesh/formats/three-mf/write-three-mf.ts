import { MeshError } from '../../errors.js';
import {
  IDENTITY,
  invert,
  isIdentity,
  multiply,
  translation,
  type Matrix,
} from '../../geometry/matrix.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { escapeXml, XML_DECLARATION } from '../../io/xml.js';
import { writeZip } from '../../io/zip.js';
import { METRES } from '../../operations/units.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Metadata, Scene, SceneNode } from '../../scene/scene.js';
import { listMaterials, listMeshes, memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import {
  CORE,
  MATERIALS,
  METADATA_NAMES,
  MODEL_PART,
  MODEL_RELATIONSHIP,
  OWN,
  OWN_ENTRY,
  TEXTURE_RELATIONSHIP,
} from './names.js';
import { toSurface, writeSurface } from './write-mesh.js';
import { PropertyWriter } from './write-properties.js';

const PACKAGE_SCHEMAS = 'http://schemas.openxmlformats.org/package/2006';
const CONTENT_TYPES = {
  rels: 'application/vnd.openxmlformats-package.relationships+xml',
  model: 'application/vnd.ms-package.3dmanufacturing-3dmodel+xml',
  png: 'image/png',
  jpg: 'image/jpeg',
};

/** An object, and where it goes in its parent. */
interface Use {
  id: number;
  matrix: Matrix;
}

export async function writeThreeMf(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const { warnings } = context;
  const meshes = listMeshes(scene);
  const properties = new PropertyWriter(context);
  await properties.addTextures(listMaterials(scene));
  if (
    meshes.some(
      (it) => it.uvSets.length > 0 && !it.materials.some(({ textures }) => textures.baseColor),
    )
  ) {
    warnings.add('UVS_DROPPED', '3MF cannot hold UVs that have no texture.');
  }
  if (scene.unitless) {
    warnings.add(
      'GUESSED',
      '3MF needs a unit and the source names none, so its numbers are taken as metres, with Y up.',
    );
  }

  // Slicers think in millimetres. A source without a unit keeps its numbers.
  const { outputUnit = scene.unitless ? 'METER' : 'MILLIMETER' } = context.options;
  const unit = outputUnit === 'MICROMETER' ? 'micron' : outputUnit.toLowerCase();
  const k = 1 / METRES[outputUnit];
  const toZUp = [k, 0, 0, 0, 0, 0, k, 0, 0, -k, 0, 0, 0, 0, 0, 1];
  // Readers put a file's own unit and axes in a bare root, which is better baked than kept.
  const [root, ...others] = scene.roots;
  const bare =
    others.length === 0 &&
    !root.name &&
    !root.metadata &&
    root.meshes.length === 0 &&
    invert(root.matrix);
  const room = meshes.reduce(
    (sum, it) => sum + it.positions.length * 30 + it.indices.length * 60 + 500,
    0,
  );
  const objects = new ObjectWriter(
    new ByteWriter(room),
    properties,
    multiply(toZUp, bare ? root.matrix : IDENTITY),
  );
  const items = (bare ? root.children : scene.roots).flatMap((node) => objects.useOf(node) ?? []);
  if (items.length === 0) {
    throw new MeshError(
      'NO_GEOMETRY',
      'Every triangle of the model has two corners in one place, which 3MF forbids.',
    );
  }
  if (objects.collapsed > 0) {
    warnings.add(
      'REPAIRED',
      `${objects.collapsed} triangles with two corners in one place are left out, as 3MF requires.`,
    );
  }

  const head = new ByteWriter().text(XML_DECLARATION);
  head.text(
    `<model unit="${unit}" xml:lang="en-US" xmlns="${CORE}" xmlns:m="${MATERIALS}" xmlns:sitegraph="${OWN}">\n`,
  );
  head.text(
    `<metadata name="Application">Sitegraph</metadata>\n${describeMetadata(scene.metadata)}<resources>\n`,
  );
  properties.write(head);
  const { out } = objects;
  out.text('</resources>\n<build>\n');
  for (const item of items)
    writeUse(out, 'item', { ...item, matrix: multiply(objects.offset, item.matrix) });
  out.text('</build>\n</model>\n');

  const model = { name: MODEL_PART, bytes: Buffer.concat([head.finish(), out.finish()]) };
  return [
    {
      name: context.name,
      bytes: await writeZip(toPackage(model, properties.listTextureParts()), 1),
    },
  ];
}

/** Writes each object once, and before any that has it as a component. */
class ObjectWriter {
  collapsed = 0;
  /** The translation of the matrix into the file's space, whose other parts the vertices take. */
  readonly offset: Matrix;
  private readonly basis: Matrix;
  private readonly inverse: Matrix;
  private readonly numbers = new Map<Mesh, number>();
  private readonly surfaces = new Map<string, (Use & { name: string }) | undefined>();

  constructor(
    readonly out: ByteWriter,
    private readonly properties: PropertyWriter,
    toFile: Matrix,
  ) {
    this.offset = translation(toFile[12], toFile[13], toFile[14]);
    this.basis = [...toFile.slice(0, 12), 0, 0, 0, 1];
    this.inverse = invert(this.basis) ?? IDENTITY;
  }

  /** Undefined for a node with nothing to print in or under it. */
  readonly useOf = memoize((node: SceneNode): Use | undefined => {
    const own = node.meshes.length > 0 ? this.surfaceOf(node) : undefined;
    const children = node.children.flatMap((child) => this.useOf(child) ?? []);
    // A component has no name or metadata of its own, so an instance with either needs an object.
    const plain = children.length === 0 && !node.metadata && [own?.name, ''].includes(node.name);
    const parts = own ? [own, ...children] : children;
    const use = plain || parts.length === 0 ? own : this.writeAssembly(node, parts);
    const matrix = isIdentity(node.matrix)
      ? IDENTITY
      : [this.basis, node.matrix, this.inverse].reduce(multiply);
    return use && { id: use.id, matrix: multiply(matrix, use.matrix) };
  });

  private surfaceOf(node: SceneNode): (Use & { name: string }) | undefined {
    const { numbers, surfaces } = this;
    for (const mesh of node.meshes) if (!numbers.has(mesh)) numbers.set(mesh, numbers.size);
    const key = node.meshes.map((mesh) => numbers.get(mesh)).join();
    if (surfaces.has(key)) return surfaces.get(key);

    const surface = toSurface(node.meshes, this.basis);
    this.collapsed += surface.collapsed;
    const name = node.name || node.meshes[0].name;
    let use;
    if (surface.triangles > 0) {
      use = { id: this.open(name), name, matrix: translation(...surface.origin) };
      writeSurface(this.out, surface, this.properties);
      this.out.text('</object>\n');
    }
    surfaces.set(key, use);
    return use;
  }

  private writeAssembly({ name, metadata }: SceneNode, parts: Use[]): Use {
    const { out } = this;
    const id = this.open(name);
    const entries = describeMetadata(metadata ?? {});
    out.text(`>\n${entries && `<metadatagroup>\n${entries}</metadatagroup>\n`}<components>\n`);
    for (const part of parts) writeUse(out, 'component', part);
    out.text('</components>\n</object>\n');
    return { id, matrix: IDENTITY };
  }

  private open(name: string): number {
    const id = this.properties.nextId();
    this.out.text(`<object id="${id}" type="model"${name && ` name="${escapeXml(name)}"`}`);
    return id;
  }
}

function writeUse(out: ByteWriter, element: string, { id, matrix }: Use): void {
  // Changing the basis leaves noise in the last digits.
  const numbers = matrix.filter((_, i) => i % 4 < 3).map((it) => Number(it.toPrecision(14)));
  out.text(`<${element} objectid="${id}"`);
  if (numbers.some((value, i) => value !== +(i % 4 === 0 && i < 9))) {
    out.text(' transform="').decimal(numbers[0]).decimals(numbers, 1, 11).text('"');
  }
  out.text('/>\n');
}

function describeMetadata(metadata: Metadata): string {
  const entry = (name: string | undefined, text: string): string =>
    `<metadata name="${name}">${escapeXml(text)}</metadata>\n`;
  const all = Object.entries(metadata);
  const standard = all.filter(
    ([key, value]) => METADATA_NAMES.has(key) && typeof value === 'string',
  );
  const rest = all.filter((it) => !standard.includes(it));
  return (
    standard.map(([key, text]) => entry(METADATA_NAMES.get(key), String(text))).join('') +
    (rest.length > 0 ? entry(OWN_ENTRY, JSON.stringify(Object.fromEntries(rest))) : '')
  );
}

function toPackage(model: MeshFile, textures: MeshFile[]): MeshFile[] {
  const part = (name: string, root: string, schema: string, children: string[]): MeshFile => ({
    name,
    bytes: Buffer.from(
      `${XML_DECLARATION}<${root} xmlns="${PACKAGE_SCHEMAS}/${schema}">\n${children.join('')}</${root}>\n`,
    ),
  });
  const relationships = (name: string, type: string, targets: MeshFile[]): MeshFile =>
    part(
      name,
      'Relationships',
      'relationships',
      targets.map((it, i) => `<Relationship Id="rel${i}" Type="${type}" Target="/${it.name}"/>\n`),
    );
  const types = Object.entries(CONTENT_TYPES).map(
    ([extension, type]) => `<Default Extension="${extension}" ContentType="${type}"/>\n`,
  );
  return [
    part('[Content_Types].xml', 'Types', 'content-types', types),
    relationships('_rels/.rels', MODEL_RELATIONSHIP, [model]),
    model,
    ...(textures.length > 0
      ? [relationships('3D/_rels/3dmodel.model.rels', TEXTURE_RELATIONSHIP, textures)]
      : []),
    ...textures,
  ];
}
