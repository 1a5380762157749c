import { quote } from '../../errors.js';
import { withTangentFrame } from '../../geometry/tangent-frame.js';
import type { XmlElement } from '../../io/xml-element.js';
import { createMesh, type Layer, type Mesh } from '../../scene/mesh.js';
import { toLayer, withColorSets } from '../../scene/source-layer.js';
import { memoize } from '../../scene/walk.js';
import type { ColladaDocument } from './document.js';
import { nameOf } from './extras.js';
import { column, join, PRIMITIVE_KINDS, readCorners, type Corners } from './primitives.js';
import { inputOf, readSource, requireSource, sourceOf, wholeNumber } from './sources.js';

/** A mesh as the library holds it. Each instance binds its own materials to the symbols. */
export interface UnboundMesh {
  mesh: Mesh;
  symbols: string[];
  /** The `set` of each of the mesh's UV layers. */
  uvSetNumbers: number[];
}

interface Input {
  semantic: string;
  source: XmlElement;
  offset: number;
  set: number;
}

/** The size of a value of each input that we read. */
const SIZES = new Map([
  ['POSITION', 3],
  ['NORMAL', 3],
  ['TEXCOORD', 2],
  ['COLOR', 4],
  ['TEXTANGENT', 3],
  ['TEXBINORMAL', 3],
]);
const SYNONYMS = new Map([
  ['UV', 'TEXCOORD'],
  ['TANGENT', 'TEXTANGENT'],
  ['BINORMAL', 'TEXBINORMAL'],
]);

/** Primitives that read the same sources in the same way become one mesh. */
export function readGeometry(document: ColladaDocument, geometry: XmlElement): UnboundMesh[] {
  const name = nameOf(geometry);
  const element = geometry.child('mesh') ?? geometry.child('convex_mesh');
  if (!element) {
    const kind = geometry.children.find((it) => !/^(asset|extra)$/.test(it.name))?.name ?? 'empty';
    document.context.warnings.add(
      'UNSUPPORTED_CONTENT',
      `${quote(name)} is left out: its geometry is of the kind ${quote(kind)}, not a mesh.`,
    );
    return [];
  }

  const groups = new Map<string, { inputs: Input[]; stride: number; primitives: XmlElement[] }>();
  for (const primitive of element.children) {
    const kind = PRIMITIVE_KINDS.get(primitive.name);
    if (!kind || !(primitive.child('p') ?? primitive.child('ph'))) continue;
    const inputs = readInputs(document, element, primitive);
    const offsets = primitive.all('input').map((input) => wholeNumber(input, 'offset', 0));
    const stride = offsets.reduce((most, offset) => Math.max(most, offset), 0) + 1;
    const uses = inputs.map((it) => [it.semantic, it.source.attribute('id'), it.offset, it.set]);
    const key = JSON.stringify([kind, stride, uses]);
    const group = groups.get(key) ?? { inputs, stride, primitives: [] };
    groups.set(key, group);
    group.primitives.push(primitive);
  }

  const positionsOf = memoize((source: XmlElement) =>
    readSource(document, source, Float64Array, 3),
  );
  const valuesOf = memoize((size: number) =>
    memoize((source: XmlElement) =>
      readSource(document, source, Float32Array, size, size === 4 ? 1 : 0),
    ),
  );
  if (groups.size === 0) {
    const input = inputOf(element.child('vertices'), 'POSITION');
    const positions = input && positionsOf(requireSource(document, input, element));
    // MeshLab and CloudCompare write a point cloud as a mesh with no faces.
    if (!positions?.length) return [];
    const mesh = createMesh({ name, kind: 'points', positions });
    return [{ mesh, symbols: [], uvSetNumbers: [] }];
  }

  return [...groups.values()].flatMap(({ inputs, stride, primitives }) => {
    const position = inputs.find(({ semantic }) => semantic === 'POSITION');
    if (!position) throw primitives[0].fault(`<${primitives[0].name}> has no positions`);
    const positions = positionsOf(position.source);
    const layout = { stride, vertexOffset: position.offset, positions };
    const parts = primitives.map((primitive) => readCorners(document, primitive, layout));
    const rows = join(parts.map((part) => part.rows));
    if (rows.length === 0) return [];

    const columnAt = memoize((offset: number) => column(rows, stride, offset));
    const inputsOf = (semantic: string): Input[] => inputs.filter((it) => it.semantic === semantic);
    const layers = (semantic: string): Layer[] =>
      inputsOf(semantic).map(({ source, offset }) => {
        const size = SIZES.get(semantic) ?? 0;
        return toLayer('corner', size, valuesOf(size)(source), columnAt(offset), +(size === 4));
      });
    const kind = PRIMITIVE_KINDS.get(primitives[0].name) ?? 'polygons';
    const symbols = primitives.map((primitive) => primitive.attribute('material') ?? '');
    let mesh = createMesh({
      name,
      kind,
      positions,
      indices: columnAt(position.offset),
      normals: layers('NORMAL')[0],
      uvSets: layers('TEXCOORD'),
      ...listPolygons(parts, stride, kind === 'lines' ? 2 : 3),
    });
    mesh = withColorSets(mesh, layers('COLOR'));
    const [tangents] = layers('TEXTANGENT');
    if (tangents) mesh = withTangentFrame(mesh, tangents, layers('TEXBINORMAL')[0]);
    return [{ mesh, symbols, uvSetNumbers: inputsOf('TEXCOORD').map(({ set }) => set) }];
  });
}

/** Those that hang on `<vertices>` share the offset of the `VERTEX` input. */
function readInputs(document: ColladaDocument, mesh: XmlElement, primitive: XmlElement): Input[] {
  const inputs: Input[] = [];
  const add = (input: XmlElement, offset: number): void => {
    const given = input.attribute('semantic') ?? '';
    const semantic = SYNONYMS.get(given) ?? given;
    const source = (semantic === 'POSITION' ? requireSource : sourceOf)(document, input, mesh);
    if (source && SIZES.has(semantic)) {
      // 3ds Max numbers some sets below zero.
      inputs.push({ semantic, source, offset, set: Number(input.attribute('set') ?? 0) });
    } else {
      const fault = `the input ${quote(given)} is left out, as ${source ? 'it is not read' : 'its source is not defined'}`;
      document.context.warnings.add('ELEMENT_SKIPPED', input.fault(fault).message);
    }
  };
  for (const input of primitive.all('input')) {
    const offset = wholeNumber(input, 'offset', 0);
    if (input.attribute('semantic') !== 'VERTEX') add(input, offset);
    else for (const inner of mesh.child('vertices')?.all('input') ?? []) add(inner, offset);
  }
  return inputs;
}

/** Each part is one primitive, and so has one material. */
function listPolygons(
  parts: Corners[],
  stride: number,
  usualSize: number,
): Pick<Mesh, 'polygonStarts' | 'polygonMaterials'> {
  const counts = parts.map(({ rows, sizes }) => sizes?.length ?? rows.length / stride / usualSize);
  const polygonMaterials =
    parts.length > 1 ? join(counts.map((count, i) => new Uint32Array(count).fill(i))) : undefined;
  if (!parts.some(({ sizes }) => sizes?.some((size) => size !== 3))) return { polygonMaterials };

  const sizes = parts.map((part, i) => part.sizes ?? new Uint32Array(counts[i]).fill(3));
  const polygonStarts = join([new Uint32Array(1), ...sizes]);
  for (let i = 1; i < polygonStarts.length; i++) polygonStarts[i] += polygonStarts[i - 1];
  return { polygonStarts, polygonMaterials };
}
