import { Warnings } from '../../mesh/checks/warnings.js';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { buildIfcScene } from '../../mesh/formats/ifc/read-ifc.js';
import { Records } from '../../mesh/formats/ifc/records.js';
import { listMaterials } from '../../mesh/scene/walk.js';
import { box, element, ifc } from './ifc-fixtures.js';
import { gltfJson, input, read, roundTrip } from './scene-checker.js';

const [RED, BLUE] = [
  [1, 0, 0],
  [0, 0, 1],
];
const GREY = Array(3).fill(expect.closeTo(0.604, 3));

/** The wall `id`, whose solid is `id + 3`. */
const wall = (id: number) => `${element(id, `#${id + 2}`)} ${box(id + 2, [1, 2, 3])}`;

/** The surface style `id`. It uses the two ids after that. */
const style = (id: number, name: string, rgb: number[]) =>
  `#${id}=IFCSURFACESTYLE(${name},.BOTH.,(#${id + 1}));
  #${id + 1}=IFCSURFACESTYLESHADING(#${id + 2},$); #${id + 2}=IFCCOLOURRGB($,${rgb.join('.,')}.);`;

const styled = (item: number, by: number) => `#${1000 + item}=IFCSTYLEDITEM(#${item},(#${by}),$);`;

/** The material `id`, perhaps with a style. It uses the three ids after that. */
const material = (id: number, name: string, styleId?: number) =>
  `#${id}=IFCMATERIAL('${name}',$,$);` +
  (styleId === undefined
    ? ''
    : `#${id + 1}=IFCMATERIALDEFINITIONREPRESENTATION($,$,(#${id + 2}),#${id});
      #${id + 2}=IFCSTYLEDREPRESENTATION(#5,$,$,(#${id + 3}));
      #${id + 3}=IFCSTYLEDITEM($,(#${styleId}),$);`);

const madeOf = (object: number, id: number) =>
  `#${2000 + object}=IFCRELASSOCIATESMATERIAL('m',$,$,$,(#${object}),#${id});`;

/** The usage #70 of a layer of the material #50 and a layer of #60. */
const LAYERS = `#70=IFCMATERIALLAYERSETUSAGE(#71,.AXIS2.,.POSITIVE.,0.,$);
  #71=IFCMATERIALLAYERSET((#72,#73),$,$);
  #72=IFCMATERIALLAYER(#50,0.1,$,$,$,$,$); #73=IFCMATERIALLAYER(#60,0.1,$,$,$,$,$);`;

async function materialsOf(records: string[]) {
  const { scene, warnings } = await read('a.ifc', ifc(records.join('\n')));
  expect(warnings).toEqual([]);
  return listMaterials(scene).map(({ name, baseColor }) => [name, baseColor]);
}

it.each([
  [
    "its style's name, before its element's material's",
    [style(40, "'T\\X2\\00FC\\X0\\r'", RED), styled(13, 40), material(50, 'Oak'), madeOf(10, 50)],
    ['Tür', RED],
  ],
  [
    'the name of a style that an assignment holds',
    [style(40, "'Paint'", RED), '#45=IFCPRESENTATIONSTYLEASSIGNMENT((#40));', styled(13, 45)],
    ['Paint', RED],
  ],
  [
    "the material's name, if its style has none",
    [style(40, "' '", RED), styled(13, 40), material(50, 'Oak'), madeOf(10, 50)],
    ['Oak', RED],
  ],
  [
    "the material's name, if the colour comes from that",
    [style(40, "'Paint'", RED), material(50, 'Oak', 40), madeOf(10, 50)],
    ['Oak', RED],
  ],
  [
    "the name of a nameless material's style",
    [style(40, "'Paint'", RED), material(50, '', 40), madeOf(10, 50)],
    ['Paint', RED],
  ],
  ['the name of a material with no colour', [material(50, 'Oak'), madeOf(10, 50)], ['Oak', GREY]],
  [
    "its type's material",
    [
      "#80=IFCWALLTYPE('t',$,'T',$,$,$,$,$,$,.STANDARD.); #81=IFCRELDEFINESBYTYPE('r',$,$,$,(#10),#80);",
      ...[style(40, '$', RED), material(50, 'Oak', 40), madeOf(80, 50)],
    ],
    ['Oak', RED],
  ],
  [
    'the first layer that has a colour',
    [style(40, '$', RED), material(50, 'Air'), material(60, 'Brick', 40), LAYERS, madeOf(10, 70)],
    ['Brick', RED],
  ],
  [
    'the layer that has its nameless style',
    [
      ...[style(40, '$', RED), style(44, '$', BLUE), styled(13, 44)],
      ...[material(50, 'Brick', 40), material(60, 'Tile', 44), LAYERS, madeOf(10, 70)],
    ],
    ['Tile', BLUE],
  ],
  [
    'the names of all the layers, if none has a colour',
    [material(50, 'Brick'), material(60, 'Tile'), LAYERS, madeOf(10, 70)],
    ['Brick, Tile', GREY],
  ],
  [
    'its colour for a name, if the file gives none',
    [style(40, '$', RED), styled(13, 40)],
    ['color_ff0000', RED],
  ],
  ['grey, if the file says nothing', [], ['color_cccccc', GREY]],
  [
    'grey, if its list of materials holds itself',
    ['#70=IFCMATERIALLIST((#70));', madeOf(10, 70)],
    ['color_cccccc', GREY],
  ],
])('gives a solid %s', async (_, records, expected) => {
  expect(await materialsOf([wall(10), ...records])).toEqual([expected]);
});

it('keeps two styles of one colour apart, and joins two that are alike in name too', async () => {
  const styles = [
    style(40, "'Brick'", RED),
    style(44, "'__proto__'", RED),
    style(48, "'Brick'", RED),
  ];
  const records = [
    wall(10),
    wall(20),
    wall(30),
    ...styles,
    styled(13, 40),
    styled(23, 44),
    styled(33, 48),
  ];
  const { files } = await roundTrip(input('a.ifc', ifc(records.join('\n'))), 'GLB');

  expect(gltfJson(files[0]).materials).toMatchObject([{ name: 'Brick' }, { name: '__proto__' }]);
});

it('keeps two materials apart that share one style', async () => {
  const materials = [style(40, "'Paint'", RED), material(50, 'Oak', 40), material(60, 'Ash', 40)];

  expect(
    await materialsOf([wall(10), wall(20), ...materials, madeOf(10, 50), madeOf(20, 60)]),
  ).toEqual([
    ['Oak', RED],
    ['Ash', RED],
  ]);
});

it('names each instance of one mapped solid after its own style', async () => {
  const records = `${element(10, '#12')} ${box(20, [1, 2, 3])}
    #12=IFCSHAPEREPRESENTATION(#5,'Body','MappedRepresentation',(#13,#14));
    #13=IFCMAPPEDITEM(#15,#16); #14=IFCMAPPEDITEM(#15,#16); #15=IFCREPRESENTATIONMAP(#4,#20);
    #16=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,1.,$);`;
  const styles = [style(40, "'Oak'", RED), style(44, "'Ash'", RED), styled(13, 40), styled(14, 44)];

  expect(await materialsOf([records, ...styles])).toEqual([
    ['Oak', RED],
    ['Ash', RED],
  ]);
});

it('leaves the styles and materials in the records, for whoever reads them next', async () => {
  const text = ifc(
    [wall(10), style(40, '$', RED), material(50, 'Oak', 40), madeOf(10, 50)].join('\n'),
  );
  const records = new Records(Buffer.from(text), defaultLimits);
  const context = { limits: defaultLimits, warnings: new Warnings(), progress: () => {} };
  await buildIfcScene(records, context);

  expect(listMaterials(await buildIfcScene(records, context))).toMatchObject([
    { name: 'Oak', baseColor: RED },
  ]);
});
