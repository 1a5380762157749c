// Writes fitted materials as networks of https://openusd.org/release/spec_usdpreviewsurface.html.
import type { ImageFiles } from '../../images/image-files.js';
import type { Material, Texture, TextureSlot } from '../../scene/material.js';
import { UV_NAMES } from './fit-meshes.js';
import { toTuple } from './syntax.js';

interface Input {
  slot: TextureSlot;
  /** This is the input's type and name. */
  input: string;
  /** The input has this value, or its texture is multiplied by it. */
  factor: number | number[];
}

/** Returns the body of the material at `path`. With `hasColors`, vertex colours are its colour. */
export function describeMaterial(
  material: Material,
  path: string,
  hasColors: boolean,
  images: ImageFiles,
): string {
  const surface = ['int inputs:useSpecularWorkflow = 0', 'token outputs:surface'];
  const shaders = new Set<string>();
  for (const { slot, input, factor } of inputsOf(material)) {
    const texture = material.textures[slot];
    if (texture) {
      const output = Array.isArray(factor) ? 'rgb' : 'rgba'[texture.channel ?? 0];
      const uvs = UV_NAMES[texture.uvSet ?? 0];
      shaders.add(describeReader(uvs, 'float2', [0, 0]));
      shaders.add(
        describeShader(slot, 'UsdUVTexture', [
          `asset inputs:file = @${images.add(texture.image)}@`,
          `float2 inputs:st.connect = <${path}/${uvs}.outputs:result>`,
          ...describeSampling(slot, texture, factor),
          `${Array.isArray(factor) ? 'float3' : 'float'} outputs:${output}`,
        ]),
      );
      surface.push(`${input}.connect = <${path}/${slot}.outputs:${output}>`);
    } else if (slot === 'baseColor' && hasColors) {
      shaders.add(describeReader('displayColor', 'float3', material.baseColor));
      surface.push(`${input}.connect = <${path}/displayColor.outputs:result>`);
    } else if (slot !== 'normal' && slot !== 'occlusion') {
      surface.push(`${input} = ${Array.isArray(factor) ? toTuple(factor) : factor}`);
    }
  }
  if (material.alphaCutoff !== undefined) {
    // A threshold of zero would mean blending, where the source means that nothing is cut.
    surface.push(`float inputs:opacityThreshold = ${Math.max(material.alphaCutoff, 1e-6)}`);
  }
  return [
    `token outputs:surface.connect = <${path}/surface.outputs:surface>\n`,
    describeShader('surface', 'UsdPreviewSurface', surface),
    ...shaders,
  ].join('');
}

function inputsOf(material: Material): Input[] {
  return [
    { slot: 'baseColor', input: 'color3f inputs:diffuseColor', factor: material.baseColor },
    { slot: 'emissive', input: 'color3f inputs:emissiveColor', factor: material.emissive },
    { slot: 'metallic', input: 'float inputs:metallic', factor: material.metallic },
    { slot: 'roughness', input: 'float inputs:roughness', factor: material.roughness },
    { slot: 'opacity', input: 'float inputs:opacity', factor: material.opacity },
    { slot: 'occlusion', input: 'float inputs:occlusion', factor: 1 },
    { slot: 'normal', input: 'normal3f inputs:normal', factor: [2, 2, 2] },
  ];
}

function describeSampling(slot: TextureSlot, texture: Texture, factor: Input['factor']): string[] {
  const isColor = slot === 'baseColor' || slot === 'emissive';
  const scale = Array.isArray(factor) ? [...factor, 1] : [factor, factor, factor, factor];
  return [
    `token inputs:sourceColorSpace = "${isColor ? 'sRGB' : 'raw'}"`,
    `token inputs:wrapS = "${texture.wrapU ?? 'repeat'}"`,
    `token inputs:wrapT = "${texture.wrapV ?? 'repeat'}"`,
    `float4 inputs:scale = ${toTuple(scale)}`,
    ...(slot === 'normal' ? ['float4 inputs:bias = (-1, -1, -1, 0)'] : []),
  ];
}

function describeReader(primvar: string, type: string, fallback: number[]): string {
  return describeShader(primvar, `UsdPrimvarReader_${type}`, [
    `string inputs:varname = "${primvar}"`,
    `${type} inputs:fallback = ${toTuple(fallback)}`,
    `${type} outputs:result`,
  ]);
}

function describeShader(name: string, id: string, properties: string[]): string {
  return `def Shader "${name}"\n{\nuniform token info:id = "${id}"\n${properties.join('\n')}\n}\n`;
}
