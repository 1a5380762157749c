import type { Scene } from '../../mesh/design.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { element, ifc } from './ifc-fixtures.js';
import { expectNear, input, measure, read, roundTrip } from './scene-checker.js';

/** Each is the item #11, and has a volume of 6. */
const SOLIDS = {
  'an extrusion': '#11=IFCEXTRUDEDAREASOLID(#12,#4,#7,3.);',
  'a downward extrusion': '#11=IFCEXTRUDEDAREASOLID(#12,#4,#13,3.); #13=IFCDIRECTION((0.,0.,-1.));',
  'a slanting downward extrusion':
    '#11=IFCEXTRUDEDAREASOLID(#12,#4,#13,5.); #13=IFCDIRECTION((0.8,0.,-0.6));',
  'a face set': `#11=IFCTRIANGULATEDFACESET(#13,$,.T.,((1,3,2),(1,2,4),(2,3,4),(1,4,3)),$);
    #13=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(2.,0.,0.),(0.,3.,0.),(0.,0.,6.)));`,
};

/** An element that holds the solid once for each of `xAxes`, mirrored where that is -1. */
function instances(id: number, xAxes: number[]) {
  const items = xAxes.map((_, i) => id + 10 * (i + 1));
  const mapped = items.map(
    (item, i) => `#${item}=IFCMAPPEDITEM(#20,#${item + 1});
      #${item + 1}=IFCCARTESIANTRANSFORMATIONOPERATOR3D(#${item + 2},#21,#${item + 3},1.,#7);
      #${item + 2}=IFCDIRECTION((${xAxes[i]}.,0.,0.));
      #${item + 3}=IFCCARTESIANPOINT((${item}.,0.,0.));`,
  );
  return `${element(id, `#${id + 2}`)} ${mapped.join('\n')}
    #${id + 2}=IFCSHAPEREPRESENTATION(#5,'Body','MappedRepresentation',(#${items.join(',#')}));`;
}

const fileOf = (solid: string, elements: number[][]) =>
  ifc(`#10=IFCSHAPEREPRESENTATION(#5,'Body','SolidModel',(#11)); ${solid}
    #12=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.);
    #20=IFCREPRESENTATIONMAP(#4,#10); #21=IFCDIRECTION((0.,1.,0.));
    ${elements.map((xAxes, i) => instances(100 * (i + 1), xAxes)).join('\n')}`);

/** The solids are convex, so a normal that faces out points away from the mean of their points. */
function countInwardNormals(scene: Scene) {
  const [{ positions, indices, normals }] = listMeshes(scene);
  const mean = [0, 1, 2].map(
    (axis) => indices.reduce((sum, point) => sum + positions[point * 3 + axis], 0) / indices.length,
  );
  return indices.filter((point, corner) => {
    const at = normals!.indices![corner] * 3;
    const terms = mean.map((it, k) => (positions[point * 3 + k] - it) * normals!.values[at + k]);
    return !(terms[0] + terms[1] + terms[2] > 0);
  }).length;
}

describe.each(Object.entries(SOLIDS))('%s', (_, solid) => {
  it.each([
    ['as it is', [[1]]],
    ['mirrored', [[-1]]],
    ['mirrored in one element and not in the next', [[-1], [1]]],
    ['both ways in one element', [[1, -1]]],
    ['mirrored twice in one element', [[-1, 1, -1]]],
    ['mirrored three times in one element', [[-1, -1, -1], [1]]],
  ])('has its faces and its normals turned out, %s', async (_, elements) => {
    const text = fileOf(solid, elements);
    const { scene } = await read('a.ifc', text);
    const flattened = await roundTrip(input('a.ifc', text), 'OBJ');

    const volume = 6 * elements.flat().length;
    expectNear([measure(scene).volume, measure(flattened.scene).volume], [volume, volume], 1e-3);
    expect(listMeshes(scene)).toHaveLength(1);
    expect(countInwardNormals(scene)).toBe(0);
  });
});
