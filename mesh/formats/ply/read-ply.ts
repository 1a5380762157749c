import { malformed, quote } from '../../errors.js';
import { highestIndex } from '../../geometry/bounds.js';
import { loadImage } from '../../images/load-image.js';
import { stemOf } from '../../io/files.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { toTextBytes } from '../../io/text.js';
import { clampUnit, linearOfByte, srgbToLinear } from '../../scene/color.js';
import { selectPolygons } from '../../scene/layers.js';
import { createMaterial } from '../../scene/material.js';
import { createMesh, sequence, type Layer, type Mapping, type Mesh } from '../../scene/mesh.js';
import { createNode, createScene, type Scene } from '../../scene/scene.js';
import { toColors } from '../../scene/tones.js';
import type { ReadContext } from '../format.js';
import { readHeader, type Element, type Property } from './header.js';
import { checkCount, readElement } from './read-element.js';
import { BinaryValues, Lists, TextValues, type Column, type Values } from './values.js';

const NORMALS = ['nx ny nz', 'normal_x normal_y normal_z'];
const UVS = ['s t', 'u v', 'texture_u texture_v', 'texture_s texture_t'];
const COLORS = [
  'red green blue alpha',
  'diffuse_red diffuse_green diffuse_blue diffuse_alpha',
  'r g b a',
];

/** A Gaussian splat's colour is a sum of spherical harmonics, of which these weigh the constant. */
const SPLAT_COLORS = ['f_dc_0 f_dc_1 f_dc_2 alpha'];
const CONSTANT_HARMONIC = 0.5 / Math.sqrt(Math.PI);
/** CloudCompare puts `scalar_` before the name of each field. */
const INTENSITY = /^(scalar_)?(intensity|reflectance|reflectivity|gr[ae]y)$/;

export function readPly(source: Uint8Array, context: ReadContext): Scene {
  const bytes = toTextBytes(source);
  const scanner = new Scanner(bytes, 'PLY');
  const { encoding, elements, textures } = readHeader(scanner);
  const values =
    encoding === 'ascii'
      ? new TextValues(
          scanner,
          elements.reduce((sum, { count }) => sum + count, 0),
          context.warnings,
        )
      : new BinaryValues(bytes, scanner.position, encoding === 'binary_little_endian');

  const name = stemOf(context.name);
  let vertices: Partial<Mesh> = {};
  const parts: Partial<Mesh>[] = [];
  for (const element of elements.filter(({ count }) => count > 0)) {
    checkCount(element, values);
    const reader = new ElementReader(element, values, context);
    if (element.name === 'vertex') vertices = reader.vertices(textures.length > 0);
    else if (element.name === 'face') parts.push(reader.faces());
    else if (element.name === 'tristrips') parts.push(reader.strips());
    else if (element.name === 'edge') parts.push(reader.edges());
    else reader.skip();
  }
  if (values.hasMore()) {
    context.warnings.add(
      'UNSUPPORTED_CONTENT',
      'The PLY file holds more data than its header declares; the rest was ignored.',
    );
  }

  const materials = textures.map((reference) => {
    const image = loadImage(reference, context);
    return createMaterial({
      name: stemOf(reference),
      shading: 'lambert',
      textures: image ? { baseColor: { image } } : {},
    });
  });
  const positions = vertices.positions ?? new Float64Array();
  const meshes = (parts.length > 0 ? parts : [{ kind: 'points' as const }]).map((part) => {
    const mesh = createMesh({ name, materials, ...vertices, ...part, positions });
    checkIndices(mesh);
    return dropShortFaces(mesh, context);
  });
  return createScene({ roots: [createNode({ name, meshes })], unitless: true });
}

class ElementReader {
  private readonly columns = new Map<Property, Column>();
  private readonly lists = new Map<Property, Lists>();

  constructor(
    private readonly element: Element,
    private readonly values: Values,
    private readonly context: ReadContext,
  ) {}

  vertices(isTextured: boolean): Partial<Mesh> {
    const positions = this.claim(['x y z'], Float64Array);
    if (!positions) throw malformed('PLY', 'header', 'the vertices lack one of x, y and z');
    const layer = (size: number, values?: Float32Array): Layer | undefined =>
      values && { mapping: 'controlPoint', size, values };
    const normals = layer(3, this.claim(NORMALS, Float32Array));
    const uvs = layer(2, this.claim(UVS, Float32Array));
    const colors = this.claimColors('controlPoint') ?? this.claimSplatColors();
    const greys = isTextured ? undefined : this.claimGreys();
    this.readRows();
    const own = colors?.();
    const shown = greys ? greys(own) : own;
    this.warnOfUnread();
    return { positions, normals, uvSets: uvs ? [uvs] : [], colors: shown };
  }

  faces(): Partial<Mesh> {
    const { starts, values } = this.claimIndices();
    const uvs = this.claimList(['texcoord'], Float32Array);
    const colors = this.claimColors('polygon');
    const textureNumbers = this.claim(['texnumber'], Float32Array);
    this.read();
    const part: Partial<Mesh> = { indices: values.finish(), polygonStarts: starts };
    if (colors) part.colors = colors();
    if (textureNumbers) part.polygonMaterials = new Uint32Array(textureNumbers);
    if (uvs && uvs.values.length > 0) {
      // A face with no texture may have an empty list.
      const all = new Float32Array(values.length * 2);
      for (let face = 0; face < this.element.count; face++) {
        const length = Math.min(
          uvs.starts[face + 1] - uvs.starts[face],
          (starts[face + 1] - starts[face]) * 2,
        );
        for (let i = 0; i < length; i++)
          all[starts[face] * 2 + i] = uvs.values.data[uvs.starts[face] + i];
      }
      part.uvSets = [{ mapping: 'corner', size: 2, values: all }];
    }
    return part;
  }

  /** An index of -1 starts a new strip. */
  strips(): Partial<Mesh> {
    const { starts, values } = this.claimIndices();
    this.read();
    const { data } = values;
    const indices = new Growable(Uint32Array, values.length * 3);
    for (let row = 0; row < this.element.count; row++) {
      for (let at = starts[row], run = 0; at < starts[row + 1]; at++) {
        run = data[at] === 0xffffffff ? 0 : run + 1;
        if (run >= 3)
          for (const back of run % 2 ? [2, 1, 0] : [1, 2, 0]) indices.push(data[at - back]);
      }
    }
    return { indices: indices.finish() };
  }

  edges(): Partial<Mesh> {
    const ends = this.claim(['vertex1 vertex2'], Float64Array);
    const colors = this.claimColors('polygon');
    this.read();
    return {
      kind: 'lines',
      indices: new Uint32Array(ends ?? []),
      ...(colors && { colors: colors() }),
    };
  }

  skip(): void {
    this.readRows();
    this.context.warnings.add(
      'UNSUPPORTED_CONTENT',
      `The PLY element ${quote(this.element.name)} is not read.`,
    );
  }

  private read(): void {
    this.readRows();
    this.warnOfUnread();
  }

  private readRows(): void {
    readElement(this.element, this.values, this.columns, this.lists, this.context.progress);
  }

  private warnOfUnread(): void {
    const { element, columns, lists, context } = this;
    const unread = element.properties.filter((it) => !columns.has(it) && !lists.has(it));
    if (unread.length === 0) return;
    const names = quote(unread.map((it) => it.name).join(', '));
    context.warnings.add(
      'UNSUPPORTED_CONTENT',
      `These properties of each PLY ${element.name} are not read: ${names}.`,
    );
  }

  /**
   * Finds the properties of the first spelling whose first three names, or all if fewer, are
   * present.
   */
  private find(spellings: string[]): (Property | undefined)[] | undefined {
    return spellings
      .map((names) =>
        names
          .split(' ')
          .map((name) => this.element.properties.find((it) => it.name === name && !it.lengthType)),
      )
      .find((found) => found.slice(0, 3).every(Boolean));
  }

  /** Returns an array that `read` will fill with these properties, interleaved. */
  private claim<T extends Float64Array | Float32Array>(
    spellings: string[],
    Type: new (length: number) => T,
  ): T | undefined {
    const found = this.find(spellings);
    if (!found) return undefined;
    const target = new Type(this.element.count * found.length);
    found.forEach(
      (property, offset) =>
        property && this.columns.set(property, { target, stride: found.length, offset }),
    );
    return target;
  }

  private claimList<T extends Float32Array | Uint32Array>(
    names: string[],
    Type: new (length: number) => T,
  ): Lists<T> | undefined {
    const property = this.element.properties.find((it) => it.lengthType && names.includes(it.name));
    if (!property) return undefined;
    const lists = new Lists(Type, this.element.count);
    this.lists.set(property, lists);
    return lists;
  }

  private claimIndices(): Lists<Uint32Array> {
    const whole = this.element.properties.filter((it) => it.lengthType && it.type.kind !== 'float');
    // Scripts make up other names, and an element's only list of whole numbers leaves no doubt.
    const names = whole.length === 1 ? [whole[0].name] : [];
    const lists = this.claimList(['vertex_indices', 'vertex_index', ...names], Uint32Array);
    if (!lists)
      throw malformed(
        'PLY',
        'header',
        `${quote(this.element.name)} has no list named vertex_indices`,
      );
    return lists;
  }

  /** Returns a function that builds the colour layer once the element is read. */
  private claimColors(mapping: Mapping): (() => Layer) | undefined {
    const [red, , , alpha] = this.find(COLORS) ?? [];
    const values = this.claim(COLORS, Float32Array);
    if (!red || !values) return undefined;
    return () => {
      // The type says little: bytes are stored in floats and in wider integers too.
      const fullOf = ({ type }: Property, isOwn: (i: number) => boolean): number => {
        if (type.bytes === 1) return 255;
        const most = values.reduce((max, value, i) => (isOwn(i) && value > max ? value : max), 0);
        return most > 255 ? 65_535 : most >= 2 || type.kind !== 'float' ? 255 : 1;
      };
      const full = fullOf(red, (i) => i % 4 < 3);
      // Some scanners write an alpha of zero throughout.
      const hasAlpha = alpha && values.some((value, i) => i % 4 === 3 && value > 0);
      const opaque = hasAlpha ? fullOf(alpha, (i) => i % 4 === 3) : 0;
      toLinear(values, full, opaque);
      return { mapping, size: 4, values };
    };
  }

  private claimSplatColors(): (() => Layer) | undefined {
    const values = this.claim(SPLAT_COLORS, Float32Array);
    if (!values) return undefined;
    return () => {
      for (let i = 0; i < values.length; i++)
        values[i] = i % 4 === 3 ? 1 : srgbToLinear(clampUnit(0.5 + CONSTANT_HARMONIC * values[i]));
      return { mapping: 'controlPoint', size: 4, values };
    };
  }

  /** Returns a function that puts greys in place of colours that are absent, or black throughout. */
  private claimGreys(): ((own?: Layer) => Layer | undefined) | undefined {
    const property = this.element.properties.find(({ name }) => INTENSITY.test(name));
    const intensities = property && this.claim([property.name], Float32Array);
    if (!intensities) return undefined;
    return (own) => {
      if (own?.values.some((value, i) => i % 4 < 3 && value > 0)) {
        this.columns.delete(property);
        return own;
      }
      const tones = new Float32Array(intensities.length * 4);
      intensities.forEach((intensity, i) => (tones[i * 4 + 3] = intensity));
      return toColors(tones, { fullColor: 0 }) ?? own;
    };
  }
}

/** `full` and `opaque` are the values that stand for 1; an `opaque` of 0 means that all are. */
function toLinear(colors: Float32Array, full: number, opaque: number): void {
  for (let at = 0; at < colors.length; at += 4) {
    for (let i = at; i < at + 3; i++) {
      const byte = colors[i] & 255;
      colors[i] =
        full === 255 && byte === colors[i] ? linearOfByte[byte] : srgbToLinear(colors[i] / full);
    }
    colors[at + 3] = opaque ? colors[at + 3] / opaque : 1;
  }
}

function checkIndices({ indices, positions, polygonStarts, kind }: Mesh): void {
  const count = positions.length / 3;
  if (highestIndex(indices) < count) return;
  const corner = indices.findIndex((index) => index >= count);
  const face = polygonStarts && `face ${polygonStarts.findIndex((start) => start > corner) - 1}`;
  const place = face ?? (kind === 'lines' ? 'edges' : 'strips');
  throw malformed(
    'PLY',
    place,
    `it uses vertex ${indices[corner] | 0}, but the file has only ${count}, counted from 0`,
  );
}

function dropShortFaces(mesh: Mesh, { warnings }: ReadContext): Mesh {
  const starts = mesh.polygonStarts;
  if (!starts) return mesh;
  const count = starts.length - 1;
  let short = 0;
  for (let face = 0; face < count; face++) if (starts[face + 1] - starts[face] < 3) short++;
  if (short === 0)
    return mesh.indices.length === count * 3 ? { ...mesh, polygonStarts: undefined } : mesh;
  warnings.add(
    'ELEMENT_SKIPPED',
    `${short} PLY faces with fewer than three corners were left out.`,
  );
  return selectPolygons(
    mesh,
    sequence(count).filter((face) => starts[face + 1] - starts[face] >= 3),
  );
}
