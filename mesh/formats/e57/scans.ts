// Reads what the XML of an E57 file says of each scan: where its points are, their fields and its pose.
import { malformed, MeshError, quote } from '../../errors.js';
import { compose, type Matrix, multiply, toMetresYUp } from '../../geometry/matrix.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseXml } from '../../io/xml-parser.js';
import type { ReadContext } from '../format.js';
import { type Pages, toLogical } from './pages.js';

const MAX_XML_BYTES = 1 << 26;
const [LEAST_INTEGER, GREATEST_INTEGER] = [-(2n ** 63n), 2n ** 63n - 1n];
const CARTESIAN = ['cartesianX', 'cartesianY', 'cartesianZ'];
const SPHERICAL = ['sphericalRange', 'sphericalAzimuth', 'sphericalElevation'];
const COLORS = ['colorRed', 'colorGreen', 'colorBlue'];

export interface Field {
  /** This is the index of its stream in each packet. */
  stream: number;
  isFloat: boolean;
  bits: number;
  /** A whole number is stored less its minimum. Its value is itself times `scale`, plus `offset`. */
  minimum: bigint;
  scale: number;
  offset: number;
  /** These are the values of black and of full brightness, if the file says. */
  range?: [number, number];
}

export interface Scan {
  /** Errors call the scan by this. */
  place: string;
  sectionAt: number;
  recordCount: number;
  streamCount: number;
  /** This takes a point to the scene's space. */
  matrix: Matrix;
  isSpherical: boolean;
  position: Field[];
  /** A point is valid if this is 0. */
  state?: Field;
  color?: Field[];
  /** A point has a colour if this is 0. */
  colorState?: Field;
  intensity?: Field;
}

/** Returns the scans that have points. */
export function readScans(pages: Pages, context: ReadContext): Scan[] {
  const { at, length } = pages.xml;
  if (length > MAX_XML_BYTES)
    throw malformed('E57', 'header', `it declares ${length} bytes of XML; the limit is 64 MiB`);
  const xml = Buffer.from(pages.read(at, length, 'XML'));
  const root = parseXml(xml, { ...context, format: 'E57' });
  if (root.child('images2D')?.children.length)
    context.dropped.add('UNSUPPORTED_CONTENT', "The E57 file's photographs are not read.");
  if (root.child('coordinateMetadata')?.text.trim())
    context.dropped.add('METADATA_DROPPED', "The E57 file's coordinate system is not kept.");
  return (root.child('data3D')?.children ?? []).flatMap((scan, i) => readScan(scan, i) ?? []);
}

function readScan(scan: XmlElement, index: number): Scan | undefined {
  const name = scan.child('name')?.text.trim();
  const place = `scan ${index + 1}${name ? ` (${quote(name)})` : ''}`;
  const fault = (message: string): MeshError => malformed('E57', place, message);
  const points = scan.child('points');
  if (!points) throw fault('it has no <points>');
  const [recordCount, fileOffset] = ['recordCount', 'fileOffset'].map((attribute) => {
    const value = points.number(attribute) ?? NaN;
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw fault(`its ${attribute} is not a whole number`);
  });
  if (recordCount === 0) return undefined;
  if (points.child('codecs')?.children.some((codec) => !codec.child('bitPackCodec'))) {
    throw new MeshError('UNSUPPORTED', `E57, ${place}: only the standard bit packing is read.`);
  }

  const leaves = leavesOf(points.child('prototype'));
  const field = (fieldName: string, limits?: string): Field | undefined => {
    const stream = leaves.findIndex((it) => it.name === fieldName && it.prefix === points.prefix);
    return stream < 0 ? undefined : readField(leaves[stream], stream, scan.child(limits ?? ''));
  };
  const fields = (names: string[], limits?: string): Field[] | undefined => {
    const found = names.flatMap((each) => field(each, limits) ?? []);
    return found.length === names.length ? found : undefined;
  };
  const cartesian = fields(CARTESIAN);
  const position = cartesian ?? fields(SPHERICAL);
  if (!position) throw fault('its points have neither Cartesian nor spherical coordinates');
  return {
    place,
    sectionAt: toLogical(fileOffset),
    recordCount,
    streamCount: leaves.length,
    matrix: multiply(toMetresYUp(1, 'Z'), readPose(scan)),
    isSpherical: !cartesian,
    position,
    state: field(cartesian ? 'cartesianInvalidState' : 'sphericalInvalidState'),
    color: fields(COLORS, 'colorLimits'),
    colorState: field('isColorInvalid'),
    intensity: field('intensity', 'intensityLimits'),
  };
}

/** Each field has a stream, in this order, however deep in the prototype it lies. */
function leavesOf(parent?: XmlElement): XmlElement[] {
  return (parent?.children ?? []).flatMap((child) =>
    /^(Structure|Vector)$/.test(child.attribute('type') ?? '') ? leavesOf(child) : child,
  );
}

function readField(element: XmlElement, stream: number, limits?: XmlElement): Field {
  const type = element.attribute('type');
  const isFloat = type === 'Float';
  if (!isFloat && type !== 'Integer' && type !== 'ScaledInteger')
    throw element.error(`<${element.name}> has the type ${quote(type ?? '')}, which is no number`);
  const { scale, offset } = scalingOf(element);
  const stated = ['Minimum', 'Maximum'].map((end) => valueOf(limits?.child(element.name + end)));
  const own = ['minimum', 'maximum'].map((end) => (element.number(end) ?? NaN) * scale + offset);
  // Writers give the whole range of the type for a value whose limits they do not know.
  const range = [stated, own].find(([low, high]) => high > low && high - low < 2 ** 31);
  const common = { stream, isFloat, scale, offset, range: range as Field['range'] };
  if (isFloat)
    return { ...common, minimum: 0n, bits: element.attribute('precision') === 'single' ? 32 : 64 };

  const minimum = integerOf(element, 'minimum') ?? LEAST_INTEGER;
  const span = (integerOf(element, 'maximum') ?? GREATEST_INTEGER) - minimum;
  if (span < 0n || span >= 2n ** 64n)
    throw element.error(`the limits of <${element.name}> are not those of a 64-bit number`);
  return { ...common, minimum, bits: span === 0n ? 0 : span.toString(2).length };
}

function integerOf(element: XmlElement, attribute: string): bigint | undefined {
  const text = element.attribute(attribute)?.trim();
  if (text === undefined) return undefined;
  if (/^[+-]?\d{1,20}$/.test(text)) return BigInt(text);
  throw element.error(
    `the ${attribute} of <${element.name}> is ${quote(text)}, not a whole number`,
  );
}

function scalingOf(element: XmlElement): { scale: number; offset: number } {
  const [scale, offset] = [element.number('scale') ?? 1, element.number('offset') ?? 0];
  if (Number.isFinite(scale + offset)) return { scale, offset };
  throw element.error(`the scale or offset of <${element.name}> is not a number`);
}

/** An empty element is 0, and an absent one NaN. */
function valueOf(element?: XmlElement): number {
  if (!element) return NaN;
  const { scale, offset } = scalingOf(element);
  return Number(element.text) * scale + offset;
}

function readPose(scan: XmlElement): Matrix {
  const parts = (name: string, axes: string[]): number[] =>
    axes.map((axis) => {
      const element = scan.child('pose', name)?.child(axis);
      const value = valueOf(element);
      if (!element || Number.isFinite(value)) return value || 0;
      throw element.error(`the pose has ${quote(element.text)} where a number should be`);
    });
  // With no rotation all four parts are 0, which `compose` takes for none.
  const [qx, qy, qz, qw] = parts('rotation', ['x', 'y', 'z', 'w']);
  const [x, y, z] = parts('translation', ['x', 'y', 'z']);
  return compose({ rotation: [qx, qy, qz, qw], translation: [x, y, z] });
}
