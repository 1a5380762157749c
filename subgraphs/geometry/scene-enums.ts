// The enums that both `buildMesh` and the mesh report use.
import { enumOf } from './enum-of.js';

export const LayerMapping = enumOf('LayerMapping', 'What a layer of a mesh has one value for.', {
  CONTROL_POINT: ['controlPoint', 'Each control point.'],
  POLYGON_VERTEX: ['corner', 'Each use of a control point, polygon after polygon.'],
  POLYGON: ['polygon', 'Each polygon.'],
});

export const TextureSlot = enumOf('TextureSlot', 'What a texture does for a material.', {
  BASE_COLOR: ['baseColor', 'The colour; the diffuse colour in Lambert and Phong.'],
  OPACITY: ['opacity', 'How solid the surface is.'],
  NORMAL: ['normal', 'A normal map in tangent space.'],
  BUMP: ['bump', 'Heights.'],
  EMISSIVE: ['emissive', 'The light that the surface gives off.'],
  OCCLUSION: ['occlusion', 'How much ambient light reaches the surface.'],
  METALLIC: ['metallic', 'How metallic the surface is.'],
  ROUGHNESS: ['roughness', 'How rough the surface is.'],
  AMBIENT: ['ambient', 'The ambient colour.'],
  SPECULAR: ['specular', 'The colour of highlights.'],
  SHININESS: ['shininess', 'The sharpness of highlights.'],
});

export const CameraType = enumOf('CameraType', 'How a camera projects.', {
  PERSPECTIVE: ['perspective', 'Far things look smaller.'],
  ORTHOGRAPHIC: ['orthographic', 'Size does not change with distance.'],
});

export const LightType = enumOf('LightType', 'How a light shines.', {
  POINT: ['point', 'In all directions from its node.'],
  SPOT: ['spot', "In a cone, down its node's -Z."],
  DIRECTIONAL: ['directional', "In parallel rays down its node's -Z, like the sun."],
  AMBIENT: ['ambient', 'Evenly from everywhere. glTF cannot hold it.'],
});
