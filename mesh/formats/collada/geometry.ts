import { quote } from '../../errors.js';
import { withTangentFrame } from '../../geometry/tangent-frame.js';
import type { XmlElement } from '../../io/xml-element.js';
import { createMesh, type Layer, type Mesh } from '../../scene/mesh.js';
import { toLayer, withColorSets } from '../../scene/source-layer.js';
import type { ColladaDocument } from './document.js';
import { nameOf } from './extras.js';
import { column, join, PRIMITIVE_KINDS, readCorners, type Corners } from './primitives.js';
import { inputOf, Sources, wholeNumber } from './sources.js';

/** A mesh without materials. Each instance binds its own materials to the symbols. */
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

/** Primitives that read the same sources in the same way. */
interface Group {
  kind: Mesh['kind'];
  inputs: Input[];
  /** The number of indices for each corner, which is the largest offset plus one. */
  stride: number;
  primitives: XmlElement[];
}

const SEMANTICS = ['POSITION', 'NORMAL', 'TEXCOORD', 'COLOR', 'TEXTANGENT', 'TEXBINORMAL'];
const SYNONYMS = new Map([
  ['UV', 'TEXCOORD'],
  ['TANGENT', 'TEXTANGENT'],
  ['BINORMAL', 'TEXBINORMAL'],
]);

/** Returns one mesh for each group of primitives. */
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

  const sources = new Sources(document, element);
  const vertexInputs = element.child('vertices')?.all('input') ?? [];
  const groups = new Map<string, Group>();
  for (const primitive of element.children) {
    const kind = PRIMITIVE_KINDS.get(primitive.name);
    if (!kind || !(primitive.child('p') ?? primitive.child('ph'))) continue;
    const group: Group = { kind, inputs: [], stride: 1, primitives: [primitive] };
    readInputs(document, sources, vertexInputs, group);
    const key = layoutKey(group);
    if (!groups.get(key)?.primitives.push(primitive)) groups.set(key, group);
  }
  if (groups.size === 0) return readPointCloud(sources, element, name);
  return [...groups.values()]
    .map((group) => readGroup(document, sources, group, name))
    .filter((unbound) => unbound !== undefined);
}

/**
 * MeshLab and CloudCompare write a point cloud as a mesh with no faces, and put its colours on
 * `<vertices>`.
 */
function readPointCloud(sources: Sources, element: XmlElement, name: string): UnboundMesh[] {
  const vertices = element.child('vertices');
  const input = inputOf(vertices, 'POSITION');
  const positions = input && sources.read(sources.require(input), Float64Array, 3);
  if (!positions?.length) return [];
  const layers = (semantic: string, size: number): Layer[] => {
    const own = inputOf(vertices, semantic);
    const source = own && sources.find(own);
    const values = source && sources.read(source, Float32Array, size, +(size === 4));
    const fits = values && values.length / size >= positions.length / 3;
    return fits ? [{ mapping: 'controlPoint', size, values }] : [];
  };
  const mesh = createMesh({ name, kind: 'points', positions, normals: layers('NORMAL', 3)[0] });
  return [{ mesh: withColorSets(mesh, layers('COLOR', 4)), symbols: [], uvSetNumbers: [] }];
}

function readGroup(
  document: ColladaDocument,
  sources: Sources,
  { kind, inputs, stride, primitives }: Group,
  name: string,
): UnboundMesh | undefined {
  const position = inputs.find(({ semantic }) => semantic === 'POSITION');
  if (!position) throw primitives[0].error(`<${primitives[0].name}> has no positions`);
  const positions = sources.read(position.source, Float64Array, 3);
  const layout = { stride, vertexOffset: position.offset, positions };
  const parts = primitives.map((primitive) => readCorners(document, primitive, layout));
  const rows = join(parts.map((part) => part.rows));
  if (rows.length === 0) return undefined;

  const columns: Uint32Array[] = [];
  const columnAt = (offset: number): Uint32Array =>
    (columns[offset] ??= column(rows, stride, offset));
  const inputsOf = (semantic: string): Input[] => inputs.filter((it) => it.semantic === semantic);
  const layers = (semantic: string, size: number): Layer[] =>
    inputsOf(semantic).map(({ source, offset }) => {
      const filler = +(size === 4);
      const values = sources.read(source, Float32Array, size, filler);
      // A layer that shares the vertices' indices, and has a value for each, needs none of its own.
      return offset === position.offset && values.length / size === positions.length / 3
        ? { mapping: 'controlPoint', size, values }
        : toLayer('corner', size, values, columnAt(offset), filler);
    });
  const { polygonStarts, polygonMaterials } = listPolygons(parts, stride, kind === 'lines' ? 2 : 3);
  let mesh = createMesh({
    name,
    kind,
    positions,
    indices: columnAt(position.offset),
    normals: layers('NORMAL', 3).at(0),
    uvSets: layers('TEXCOORD', 2),
    polygonStarts,
    polygonMaterials,
  });
  mesh = withColorSets(mesh, layers('COLOR', 4));
  const tangents = layers('TEXTANGENT', 3).at(0);
  if (tangents) mesh = withTangentFrame(mesh, tangents, layers('TEXBINORMAL', 3).at(0));
  const symbols = primitives.map((primitive) => primitive.attribute('material') ?? '');
  return { mesh, symbols, uvSetNumbers: inputsOf('TEXCOORD').map(({ set }) => set) };
}

/**
 * Fills in a new group's inputs from its primitive. The inputs of `<vertices>` take the offset of
 * `VERTEX`.
 */
function readInputs(
  document: ColladaDocument,
  sources: Sources,
  vertexInputs: XmlElement[],
  group: Group,
): void {
  const add = (input: XmlElement, offset: number, given = ''): void => {
    const semantic = SEMANTICS.find((known) => known === given) ?? SYNONYMS.get(given);
    const source = semantic === 'POSITION' ? sources.require(input) : sources.find(input);
    if (source && semantic) {
      // 3ds Max numbers some sets below zero.
      group.inputs.push({ semantic, source, offset, set: input.number('set') ?? 0 });
    } else {
      const problem = `the input ${quote(given)} is left out, as ${source ? 'it is not read' : 'its source is not defined'}`;
      document.context.warnings.add('ELEMENT_SKIPPED', input.error(problem).message);
    }
  };
  for (const input of group.primitives[0].all('input')) {
    const offset = wholeNumber(input, 'offset', 0);
    const semantic = input.attribute('semantic');
    group.stride = Math.max(group.stride, offset + 1);
    if (semantic !== 'VERTEX') add(input, offset, semantic);
    else for (const inner of vertexInputs) add(inner, offset, inner.attribute('semantic'));
  }
}

/** Primitives with the same key can be joined into one mesh. */
function layoutKey({ kind, stride, inputs }: Group): string {
  const parts = inputs.map((it) => `${it.semantic} ${it.source.index} ${it.offset} ${it.set}`);
  return `${kind} ${stride} ${parts.join()}`;
}

/** Each part is one primitive, and so has one material. */
function listPolygons(
  parts: Corners[],
  stride: number,
  defaultSize: number,
): Pick<Mesh, 'polygonStarts' | 'polygonMaterials'> {
  if (parts.length === 1 && !parts[0].sizes) return {};
  const counts = parts.map(
    ({ rows, sizes }) => sizes?.length ?? rows.length / stride / defaultSize,
  );
  const polygonMaterials =
    parts.length > 1 ? join(counts.map((count, i) => new Uint32Array(count).fill(i))) : undefined;
  if (!parts.some(({ sizes }) => sizes?.some((size) => size !== 3))) return { polygonMaterials };

  const sizes = parts.map((part, i) => part.sizes ?? new Uint32Array(counts[i]).fill(3));
  const polygonStarts = join([new Uint32Array(1), ...sizes]);
  for (let i = 1; i < polygonStarts.length; i++) polygonStarts[i] += polygonStarts[i - 1];
  return { polygonStarts, polygonMaterials };
}
