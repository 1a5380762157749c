import { Field, Float, ObjectType } from 'type-graphql';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { FileItem, SceneItem } from '../../../platform/index/items.js';
import type { SkipHandler } from '../../../platform/vendor/skip-handlers.js';
import type { Sources } from '../../../platform/vendor/sources.js';
import { File } from '../files/file.js';

@ObjectType({ description: 'One file in its place in a scene.' })
export class Placement {
  @Field(() => File, { description: 'What is placed.' })
  file!: FileItem;

  @Field(() => [Float], {
    description:
      "Sixteen numbers, column-major, in metres with Y up, as in glTF. It applies to the file's default GLB.",
  })
  matrix!: number[];
}

/** Returns null where the vendor hands out no geometry. */
export async function placementsOf(
  sources: Sources,
  catalog: CatalogView,
  scene: SceneItem,
  report: SkipHandler,
): Promise<Placement[] | null> {
  const placed = await sources.get(scene.source).adapter.placements?.(scene, report);
  if (!placed) return null;
  const placements = placed.map(async ({ fileKey, matrix }) => {
    const file = await catalog.find('File', scene.source, fileKey);
    return file ? [{ file, matrix }] : [];
  });
  return (await Promise.all(placements)).flat();
}
