import { ImageFiles } from '../../images/image-files.js';
import { toPngOrJpeg } from '../../images/pixels.js';
import { ByteWriter } from '../../io/byte-writer.js';
import type { MeshFile } from '../../io/files.js';
import { escapeXml } from '../../io/xml-text.js';
import { linearToSrgb, toByte } from '../../scene/color.js';
import { cornerIndices } from '../../scene/layers.js';
import { createMaterial, type Image, type Material } from '../../scene/material.js';
import { materialOf, type Layer, type Mesh } from '../../scene/mesh.js';
import { memoize } from '../../scene/walk.js';
import type { WriteContext } from '../format.js';
import { TILE_STYLES } from './names.js';

const BASE_MATERIALS_ID = 1;
const DEFAULT_MATERIAL = createMaterial({ name: 'Default' });

/**
 * Writes into `rows` the id of a triangle's group, then an index into that group for each corner.
 */
type Painter = (triangle: number, rows: Uint32Array) => void;

/** A property group that gains an entry for each distinct key. */
class Group {
  readonly entries = new ByteWriter();
  private readonly indices = new Map<number, number>();
  private size = 0;

  constructor(readonly id: number) {}

  indexOf(key: number, write: (out: ByteWriter, key: number) => void): number {
    const known = this.indices.get(key);
    if (known !== undefined) return known;
    write(this.entries, key);
    // A `Map` has a size limit. Clearing it only causes some entries to be repeated.
    if (this.indices.size === 2 ** 23) this.indices.clear();
    this.indices.set(key, this.size);
    return this.size++;
  }
}

/** Encodes a linear colour and its alpha as one number, 0xRRGGBBAA in sRGB. */
function encodeColor(r: number, g: number, b: number, alpha: number): number {
  const rgb =
    (toByte(linearToSrgb(r)) << 16) | (toByte(linearToSrgb(g)) << 8) | toByte(linearToSrgb(b));
  // Readers, including ours, treat an alpha of 00 as unset.
  return (rgb << 8) | Math.max(toByte(alpha), 1);
}

function toHex(color: number): string {
  return `#${(color >>> 0).toString(16).toUpperCase().padStart(8, '0')}`;
}

function opacityOf({ alphaMode, opacity }: Material): number {
  return alphaMode === 'opaque' ? 1 : opacity;
}

/** Gathers base materials, colours and textures, which must come before the objects that use them. */
export class PropertyWriter {
  private lastId = BASE_MATERIALS_ID;
  private readonly bases = new Map<Material, number>();
  private readonly textures = new Map<Material, { id: number; element: string }>();
  private readonly images = new ImageFiles();
  private readonly groups: { group: Group; name: string; attributes: string }[] = [];
  private colors?: Group;

  constructor(private readonly context: WriteContext) {}

  nextId(): number {
    return ++this.lastId;
  }

  async addTextures(materials: Material[]): Promise<void> {
    const portable = memoize((source: Image) => toPngOrJpeg(source, this.context));
    for (const material of materials) {
      if (material.emissive.some(Boolean) || material.specular.some(Boolean)) {
        this.approximate('3MF keeps only the colour of a material, and no emission or highlight.');
      }
      const texture = material.textures.baseColor;
      const image = texture && (await portable(texture.image));
      if (!image) continue;
      const id = this.nextId();
      // A part's name is a URI, and some readers take only ASCII in it.
      const name = this.images.add(this.withPlainName(image));
      const [u, v] = [texture.wrapU, texture.wrapV].map((wrap) => TILE_STYLES[wrap ?? 'repeat']);
      const element = `<m:texture2d id="${id}" path="/3D/Textures/${name}" contenttype="${image.mediaType}" tilestyleu="${u}" tilestylev="${v}"/>\n`;
      this.textures.set(material, { id, element });
    }
  }

  listTextureParts(): MeshFile[] {
    return this.images.list().map(({ name, bytes }) => ({ name: `3D/Textures/${name}`, bytes }));
  }

  /** Returns the index of a material among the base materials, adding it if it is new. */
  private baseIndex(material: Material): number {
    const index = this.bases.get(material) ?? this.bases.size;
    this.bases.set(material, index);
    return index;
  }

  /**
   * Returns the properties of each triangle. A texture takes priority over vertex colours, and
   * those over a plain material.
   */
  paint(mesh: Mesh): Uint32Array {
    const cornersOf = memoize((layer: Layer) => cornerIndices(mesh, layer));
    const painterOf = memoize((material: Material): Painter => {
      const texture = this.textures.get(material);
      const uvs = texture && mesh.uvSets[material.textures.baseColor?.uvSet ?? 0];
      if (texture && uvs) {
        if (mesh.colors || encodeColor(...material.baseColor, opacityOf(material)) !== -1) {
          this.approximate('In 3MF a texture is not tinted by its material or by vertex colours.');
        }
        const group = this.addGroup('texture2dgroup', ` texid="${texture.id}"`);
        const corners = cornersOf(uvs);
        const write = (out: ByteWriter, at: number): unknown =>
          out
            .text('<m:tex2coord u="')
            .decimal(uvs.values[at * 2])
            .text('" v="')
            .decimal(uvs.values[at * 2 + 1])
            .text('"/>\n');
        return paintCorners(group, (corner) => corners[corner], write);
      }
      if (mesh.colors)
        return this.colorPainter(mesh.colors.values, cornersOf(mesh.colors), material);
      const index = this.baseIndex(material);
      return (triangle, rows) => {
        rows[triangle * 4] = BASE_MATERIALS_ID;
        for (let i = 1; i < 4; i++) rows[triangle * 4 + i] = index;
      };
    });
    const rows = new Uint32Array((mesh.indices.length / 3) * 4);
    const only = mesh.polygonMaterials
      ? undefined
      : painterOf(mesh.materials[0] ?? DEFAULT_MATERIAL);
    for (let triangle = 0; triangle < rows.length / 4; triangle++) {
      (only ?? painterOf(materialOf(mesh, triangle) ?? DEFAULT_MATERIAL))(triangle, rows);
    }
    return rows;
  }

  write(out: ByteWriter): void {
    if (this.bases.size > 0) {
      out.text(`<basematerials id="${BASE_MATERIALS_ID}">\n`);
      for (const [material, index] of this.bases) {
        const name = escapeXml(material.name || `Material ${index + 1}`);
        const color = toHex(encodeColor(...material.baseColor, opacityOf(material)));
        out.text(`<base name="${name}" displaycolor="${color}"/>\n`);
      }
      out.text('</basematerials>\n');
    }
    for (const { element } of this.textures.values()) out.text(element);
    for (const { group, name, attributes } of this.groups) {
      if (group.entries.length === 0) continue;
      out.text(`<m:${name} id="${group.id}"${attributes}>\n`);
      out.bytes(group.entries.finish()).text(`</m:${name}>\n`);
    }
  }

  private colorPainter(values: Float32Array, corners: Uint32Array, material: Material): Painter {
    const [r, g, b] = material.baseColor;
    const alpha = opacityOf(material);
    const keyOf = (corner: number): number => {
      const at = corners[corner] * 4;
      return encodeColor(
        values[at] * r,
        values[at + 1] * g,
        values[at + 2] * b,
        values[at + 3] * alpha,
      );
    };
    this.colors ??= this.addGroup('colorgroup', '');
    return paintCorners(this.colors, keyOf, (out, key) =>
      out.text(`<m:color color="${toHex(key)}"/>\n`),
    );
  }

  private addGroup(name: string, attributes: string): Group {
    const group = new Group(this.nextId());
    this.groups.push({ group, name, attributes });
    return group;
  }

  private readonly withPlainName = memoize((image: Image) => ({
    ...image,
    name: image.name.replace(/[^\w.-]/g, '_'),
  }));

  private approximate(message: string): void {
    this.context.warnings.add('MATERIAL_APPROXIMATED', message);
  }
}

function paintCorners(
  group: Group,
  keyOf: (corner: number) => number,
  write: (out: ByteWriter, key: number) => void,
): Painter {
  return (triangle, rows) => {
    rows[triangle * 4] = group.id;
    for (let i = 0; i < 3; i++)
      rows[triangle * 4 + i + 1] = group.indexOf(keyOf(triangle * 3 + i), write);
  };
}
