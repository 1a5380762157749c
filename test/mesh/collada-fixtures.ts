export const SHOW = '<instance_geometry url="#g"/>';
export const VERTEX = '<input semantic="VERTEX" source="#v" offset="0"/>';
export const TRIANGLE = `<triangles count="1" material="skin">${VERTEX}<p>0 1 3</p></triangles>`;

export function source(id: string, stride: number, numbers: string, params = '') {
  return `<source id="${id}"><float_array id="${id}-array">${numbers}</float_array>
<technique_common><accessor source="#${id}-array" stride="${stride}">${params}</accessor></technique_common></source>`;
}

/** Points 0 to 3 are a square of side 4, counter-clockwise, and 4 to 7 one of side 1 inside it. */
const POINTS = source(
  'points',
  3,
  '0 0 0 4.0 0 0 4 4 0 0 4 0\n1.5 1.5 0 2.5 1.5 0 2.5 2.5 0 1.5 2.5 0',
);

export interface DaeParts {
  asset?: string;
  libraries?: string;
  /** Sources, then primitives. */
  mesh?: string;
  onVertices?: string;
  /** The content of the one top node. */
  node?: string;
}

export function dae({
  asset = '',
  libraries = '',
  mesh = TRIANGLE,
  onVertices = '',
  node = SHOW,
}: DaeParts = {}) {
  return `<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset>${asset}</asset>${libraries}
<library_geometries><geometry id="g"><mesh>${POINTS}
<vertices id="v"><input semantic="POSITION" source="#points"/>${onVertices}</vertices>
${mesh}
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node id="top" name="Büro">${node}</node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene>
</COLLADA>
`;
}

/** The material `id`, with an effect of its own. */
export function material(id: string, phong: string, parameters = '') {
  return `<library_materials><material id="${id}"><instance_effect url="#${id}"/></material></library_materials>
<library_effects><effect id="${id}"><profile_COMMON>${parameters}<technique><phong>${phong}</phong></technique></profile_COMMON></effect></library_effects>`;
}

export function showWith(id: string, inputs = '') {
  return `<instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="skin" target="#${id}">${inputs}</instance_material></technique_common></bind_material></instance_geometry>`;
}

const shifted = (x: number) => `1 0 0 ${x} 0 1 0 0 0 0 1 0 0 0 0 1`;

/** A skin on a morph. Its bind shape moves by 10, and its one joint moves point 1 by 2 more. */
export const SKINNED = dae({
  asset: '<unit meter="0.5"/>',
  mesh: `<polygons>${VERTEX}<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph></polygons><tristrips>${VERTEX}<p>4 5 7 6</p></tristrips>`,
  libraries: `<library_controllers><controller id="m"><morph source="#g"/></controller>
<controller id="c"><skin source="#m"><bind_shape_matrix>${shifted(10)}</bind_shape_matrix>
<source id="names"><Name_array>elbow</Name_array></source>${source('binds', 16, shifted(-1))}${source('weights', 1, '1')}
<joints><input semantic="JOINT" source="#names"/><input semantic="INV_BIND_MATRIX" source="#binds"/></joints>
<vertex_weights><input semantic="JOINT" source="#names" offset="0"/><input semantic="WEIGHT" source="#weights" offset="1"/>
<vcount>1 1</vcount><v>-1 0 0 0</v></vertex_weights></skin></controller></library_controllers>`,
  node: `<instance_controller url="#c"><skeleton>#bone</skeleton></instance_controller>
<node id="bone" sid="elbow" type="JOINT"><translate>3 0 0</translate><rotate>0 0 1 0</rotate></node>`,
});
