import { IDENTITY, multiply, type Matrix } from '../../geometry/matrix.js';
import type { Joint } from '../../geometry/skin.js';
import type { XmlElement } from '../../io/xml-element.js';
import type { ColladaDocument } from './document.js';
import { readIndices, readTuple } from './numbers.js';
import { inputOf, Sources, wholeNumber } from './sources.js';
import { fromRows } from './transform.js';

/** Returns the matrix that takes a skin's geometry into the space in which it was bound. */
export function bindShapeOf(skin: XmlElement): Matrix {
  const element = skin.child('bind_shape_matrix');
  return element?.text.trim() ? fromRows(readTuple(element, 16)) : IDENTITY;
}

/**
 * Reads the joints of a skin, each with the matrix that moves the bound shape to the joint's pose.
 * `worldOf` finds a joint by its name. The result is undefined if any joint is missing.
 */
export function readJoints(
  document: ColladaDocument,
  skin: XmlElement,
  worldOf: (name: string) => Matrix | undefined,
): Joint[] | undefined {
  const table = skin.child('vertex_weights');
  const [nameInput, bindInput] = ['JOINT', 'INV_BIND_MATRIX'].map((it) =>
    inputOf(skin.child('joints'), it),
  );
  const [jointInput, weightInput] = ['JOINT', 'WEIGHT'].map((it) => inputOf(table, it));
  if (!table || !nameInput || !bindInput || !jointInput || !weightInput) return undefined;

  const sources = new Sources(document, skin);
  const nameSource = sources.require(nameInput);
  const names =
    (nameSource.child('Name_array') ?? nameSource.child('IDREF_array'))?.text.match(/\S+/g) ?? [];
  const binds = sources.read(sources.require(bindInput), Float64Array, 16);
  if (binds.length < names.length * 16) return undefined;
  const joints = [];
  for (const [i, name] of names.entries()) {
    const world = worldOf(name);
    if (!world) return undefined;
    const matrix = multiply(world, fromRows(binds.subarray(i * 16, i * 16 + 16)));
    joints.push({ matrix, points: [] as number[], weights: [] as number[] });
  }

  const weights = sources.read(sources.require(weightInput), Float32Array, 1);
  const [jointAt, weightAt] = [jointInput, weightInput].map((it) => wholeNumber(it, 'offset', 0));
  const stride = Math.max(jointAt, weightAt) + 1;
  const pairs = readIndices(table.child('v'));
  let at = 0;
  for (const [point, count] of readIndices(table.child('vcount')).entries()) {
    const end = at + count * stride;
    if (end > pairs.length)
      throw table.error(`<vcount> needs more than the ${pairs.length} indices of <v>`);
    for (; at < end; at += stride) {
      // Joint -1 is the bind shape itself, which is where a point without weights stays.
      const joint = joints.at(pairs[at + jointAt]);
      joint?.points.push(point);
      joint?.weights.push(weights[pairs[at + weightAt]]);
    }
  }
  return joints;
}
