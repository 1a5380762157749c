// Writes a scene as a 3MF package.
import { checkLimit } from '../../checks/limits.js';
import { MeshError } from '../../errors.js';
import { IDENTITY, invert, multiply } from '../../geometry/matrix.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { type StreamedFile, writeZip } from '../../io/write-zip.js';
import { XML_DECLARATION } from '../../io/xml-text.js';
import { METRES } from '../../operations/units.js';
import type { Mesh } from '../../scene/mesh.js';
import type { Scene } from '../../scene/scene.js';
import { listMeshes, materialsOf } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { describeMetadata } from './metadata.js';
import {
  CORE,
  MATERIALS,
  MODEL_PART,
  MODEL_RELATIONSHIP,
  OWN,
  TEXTURE_RELATIONSHIP,
} from './names.js';
import { type Surface, writeSurface } from './write-mesh.js';
import { ObjectList } from './write-objects.js';
import { PropertyWriter } from './write-properties.js';

/** The model part is handed to the zip writer in chunks of about this many bytes. */
const CHUNK_SIZE = 1 << 19;

const PACKAGE_SCHEMAS = 'http://schemas.openxmlformats.org/package/2006';
const CONTENT_TYPES = {
  rels: 'application/vnd.openxmlformats-package.relationships+xml',
  model: 'application/vnd.ms-package.3dmanufacturing-3dmodel+xml',
  png: 'image/png',
  jpg: 'image/jpeg',
};

export async function writeThreeMf(scene: Scene, context: WriteContext): Promise<MeshFile[]> {
  const { warnings } = context;
  const meshes = listMeshes(scene);
  const properties = new PropertyWriter(context);
  await properties.addTextures(materialsOf(meshes));
  const isTextured = ({ materials }: Mesh): boolean =>
    materials.some((it) => it.textures.baseColor);
  if (meshes.some((mesh) => mesh.uvSets.length > 0 && !isTextured(mesh))) {
    warnings.add('UVS_DROPPED', '3MF cannot hold UVs that have no texture.');
  }

  // Slicers expect millimetres.
  const { outputUnit = 'MILLIMETER' } = context.options;
  const unit = outputUnit === 'MICROMETER' ? 'micron' : outputUnit.toLowerCase();
  const k = 1 / METRES[outputUnit];
  const toZUp = [k, 0, 0, 0, 0, 0, k, 0, 0, -k, 0, 0, 0, 0, 0, 1];
  // Our readers put a file's unit and axes in an otherwise empty root, whose matrix is baked here.
  const [root, ...others] = scene.roots;
  const bare =
    others.length === 0 &&
    !root.name &&
    !root.metadata &&
    root.meshes.length === 0 &&
    invert(root.matrix);
  const objects = new ObjectList(properties, multiply(toZUp, bare ? root.matrix : IDENTITY));
  const items = (bare ? root.children : scene.roots).map((node) => objects.addItem(node)).join('');
  if (!items) {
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

  const head = new ByteWriter(CHUNK_SIZE * 2).text(XML_DECLARATION);
  head.text(`<model unit="${unit}" xml:lang="en-US" xmlns="${CORE}"`);
  head.text(` xmlns:m="${MATERIALS}" xmlns:sitegraph="${OWN}">\n`);
  head.text('<metadata name="Application">Sitegraph</metadata>\n');
  properties.write(head.text(`${describeMetadata(scene.metadata)}<resources>\n`));
  const rest = [...objects.content, `</resources>\n<build>\n${items}</build>\n</model>\n`];
  const model = { name: MODEL_PART, content: serialize(head, rest, context) };
  const bytes = await writeZip(toPackage(model, properties.listTextureParts()), 1);
  return [{ name: context.name, bytes }];
}

/** The text is several times the size of the mesh, so it is deflated as it is made. */
function* serialize(
  out: ByteWriter,
  content: (string | Surface)[],
  { limits, progress }: WriteContext,
): Iterable<Uint8Array> {
  let size = 0;
  const take = (): Uint8Array => {
    checkLimit(limits, 'unzippedBytes', (size += out.length), 'The 3MF file');
    const chunk = Buffer.from(out.finish());
    out.length = 0;
    return chunk;
  };
  for (const [i, part] of content.entries()) {
    progress(i / content.length);
    if (typeof part === 'string') out.text(part);
    else for (const length of writeSurface(out, part)) if (length >= CHUNK_SIZE) yield take();
  }
  yield take();
}

function toPackage(model: StreamedFile, textures: MeshFile[]): (MeshFile | StreamedFile)[] {
  const part = (name: string, root: string, schema: string, children: string[]): MeshFile => ({
    name,
    bytes: Buffer.from(
      `${XML_DECLARATION}<${root} xmlns="${PACKAGE_SCHEMAS}/${schema}">\n${children.join('')}</${root}>\n`,
    ),
  });
  const relationships = (name: string, type: string, targets: { name: string }[]): MeshFile =>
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
