// Changes to all the materials of a scene, those of its variants included.
import type { Image, Material, Texture } from './material.js';
import type { Scene } from './scene.js';
import { listMeshes, listTextures, mapMeshes, memoize } from './walk.js';

/** Lists the distinct images of the scene's materials and of their variants. */
export function listAllImages(scene: Scene): Image[] {
  const materials = listMeshes(scene).flatMap((mesh) => [
    ...mesh.materials,
    ...(mesh.materialVariants?.values() ?? []),
  ]);
  return [...new Set([...new Set(materials)].flatMap(listTextures).map(({ image }) => image))];
}

/** Returns a copy of the scene with each material replaced, once. */
export function mapMaterials(scene: Scene, map: (material: Material) => Material): Scene {
  const change = memoize(map);
  return mapMeshes(scene, ({ materialVariants: variants, ...mesh }) => ({
    ...mesh,
    materials: mesh.materials.map(change),
    materialVariants: variants && new Map([...variants].map(([name, it]) => [name, change(it)])),
  }));
}

/** Returns a copy of the material with other images. A texture that is given none is dropped. */
export function replaceImages(
  material: Material,
  replace: (image: Image) => Image | undefined,
): Material {
  const swap = <T extends Partial<Record<string, Texture>>>(textures: T): T =>
    Object.fromEntries(
      Object.entries(textures).flatMap(([slot, texture]) => {
        const image = texture && replace(texture.image);
        return image ? [[slot, { ...texture, image }]] : [];
      }),
    ) as T;
  const extensions = Object.entries(material.extensions ?? {}).map(
    ([name, it]) => [name, { ...it, textures: swap(it.textures) }] as const,
  );
  return {
    ...material,
    textures: swap(material.textures),
    extensions: material.extensions && Object.fromEntries(extensions),
  };
}
