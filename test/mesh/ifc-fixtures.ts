const METRES = '#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);';

/** A project whose length unit is #3, with the context #5, the origin #4, "up" #7 and the placement #8. */
export function ifc(records: string, { unit = METRES, schema = 'IFC4' } = {}) {
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME(/* name; 'quoted */ '','',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA;
#1=IFCPROJECT('project',$,'Annex',$,$,$,$,(#5),#2);
#2=IFCUNITASSIGNMENT((#3));
${unit}
#4=IFCAXIS2PLACEMENT3D(#6,$,$);
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#4,$);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCDIRECTION((0.,0.,1.));
#8=IFCLOCALPLACEMENT($,#4);
${records}
ENDSEC;
END-ISO-10303-21;
`;
}

/** A box that stands on the origin, as the representation `id`. It uses the two ids after that. */
export function box(id: number, [x, y, z]: number[], identifier = 'Body') {
  return `#${id}=IFCSHAPEREPRESENTATION(#5,'${identifier}','SweptSolid',(#${id + 1}));
#${id + 1}=IFCEXTRUDEDAREASOLID(#${id + 2},#4,#7,${z}.);
#${id + 2}=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${x}.,${y}.);`;
}

/** The element `id`, whose GlobalId is `guid` and that id. It uses the next id too. */
export function element(
  id: number,
  representations: string,
  { type = 'IFCWALL', name = 'Wall', placement = 8 } = {},
) {
  return `#${id}=${type}('guid${id}',$,'${name}',$,$,#${placement},#${id + 1},$,$);
#${id + 1}=IFCPRODUCTDEFINITIONSHAPE($,$,(${representations}));`;
}

/** The placement `id`, relative to another. It uses the two ids after that. */
export function placement(id: number, relativeTo: number, point: string) {
  return `#${id}=IFCLOCALPLACEMENT(#${relativeTo},#${id + 1});
#${id + 1}=IFCAXIS2PLACEMENT3D(#${id + 2},$,$);
#${id + 2}=IFCCARTESIANPOINT((${point}));`;
}

/** A red wall of 4 by 1 by 3 with an opening of 1 by 2, on a storey at 3, beside a space. */
export const STOREY = ifc(
  [
    placement(10, 8, '0.,0.,3.'),
    placement(13, 10, '10.,0.,0.'),
    "#20=IFCBUILDINGSTOREY('guid20',$,'B\\X2\\00FC\\X0\\ro',$,$,#10,$,$,$,3.);",
    "#21=IFCRELAGGREGATES('a',$,$,$,#1,(#20));",
    "#22=IFCRELCONTAINEDINSPATIALSTRUCTURE('b',$,$,$,(#30),#20);",
    element(30, '#32', { name: "Tür''s", placement: 13 }),
    box(32, [4, 1, 3]),
    element(40, '#42', { type: 'IFCOPENINGELEMENT', placement: 13 }),
    box(42, [1, 2, 2]),
    "#45=IFCRELVOIDSELEMENT('c',$,$,$,#30,#40);",
    element(50, '#52', { type: 'IFCSPACE', name: 'Hall' }),
    box(52, [50, 50, 50]),
    '#60=IFCSTYLEDITEM(#33,(#61),$);',
    '#61=IFCSURFACESTYLE($,.BOTH.,(#62));',
    '#62=IFCSURFACESTYLERENDERING(#63,0.6,$,$,$,$,$,$,.FLAT.);',
    '#63=IFCCOLOURRGB($,1.,0.,0.);',
  ].join('\n'),
);

/** The map `id` of a prism of height 1 over `sides` points of a unit circle around (2, 0). */
export function prism(id: number, sides: number) {
  const points = Array.from({ length: sides + 1 }, (_, i) => {
    const angle = (2 * Math.PI * (i % sides)) / sides;
    return `(${(2 + Math.cos(angle)).toFixed(7)},${Math.sin(angle).toFixed(7)})`;
  });
  return `#${id}=IFCREPRESENTATIONMAP(#4,#${id + 1});
#${id + 1}=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#${id + 2}));
#${id + 2}=IFCEXTRUDEDAREASOLID(#${id + 3},#4,#7,1.);
#${id + 3}=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#${id + 4});
#${id + 4}=IFCINDEXEDPOLYCURVE(#${id + 5},$,$);
#${id + 5}=IFCCARTESIANPOINTLIST2D((${points.join()}));`;
}

/** An element that shows a map along the given X and Y axes. It uses the ten ids from `id`. */
export function copyOf(map: number, id: number, point: string, [x, y] = ['1.,0.,0.', '0.,1.,0.']) {
  return `${element(id, `#${id + 2}`, { placement: id + 7 })}
#${id + 2}=IFCSHAPEREPRESENTATION(#5,'Body','MappedRepresentation',(#${id + 3}));
#${id + 3}=IFCMAPPEDITEM(#${map},#${id + 4});
#${id + 4}=IFCCARTESIANTRANSFORMATIONOPERATOR3D(#${id + 5},#${id + 6},#6,1.,#7);
#${id + 5}=IFCDIRECTION((${x}));
#${id + 6}=IFCDIRECTION((${y}));
${placement(id + 7, 8, point)}`;
}
