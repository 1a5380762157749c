import { quote } from '../../errors.js';
import { toImage } from '../../images/load-image.js';
import type { Image, Texture } from '../../scene/material.js';
import { UvBinder } from '../../scene/uv-binding.js';
import { memoize } from '../../scene/walk.js';
import type { ListContext, ReadContext, Reference } from '../format.js';
import { listTiles, loadTiledImage } from '../udim.js';
import { type FbxObject, readObjects } from './objects.js';
import { parseFbx } from './parse.js';

const CLAMP = 1;

export class Textures {
  readonly uvBinder = new UvBinder();
  /**
   * Maps a path to the `Video` that embeds its bytes. Several may name a file, but only one holds
   * it.
   */
  private readonly embedded = new Map<string, FbxObject>();

  constructor(
    objects: FbxObject[],
    private readonly context: ReadContext,
  ) {
    for (const video of objects) {
      if (video.type !== 'Video' || contentOf(video).length === 0) continue;
      for (const path of pathsOf(video)) this.embedded.set(path, video);
    }
  }

  read(connected: FbxObject): Texture | undefined {
    const source = this.fileTexture(connected);
    const image = this.imageOf(source);
    if (!image) return undefined;
    const texture: Texture = { image };
    if (source.number('WrapModeU', 0) === CLAMP) texture.wrapU = 'clamp';
    if (source.number('WrapModeV', 0) === CLAMP) texture.wrapV = 'clamp';
    const [u, v] = source.vector('Translation', 0);
    const [scaleU, scaleV] = source.vector('Scaling', 1);
    const rotation = (source.vector('Rotation', 0)[2] * Math.PI) / 180;
    if (u || v || rotation || scaleU !== 1 || scaleV !== 1) {
      texture.transform = { offset: [u, v], scale: [scaleU, scaleV], rotation };
    }
    this.uvBinder.names.set(texture, source.text('UVSet'));
    return texture;
  }

  /** Layered textures and the wrappers of 3ds Max have the file textures as their inputs. */
  private fileTexture(connected: FbxObject): FbxObject {
    const passed = new Set<FbxObject>();
    let texture = connected;
    while (pathsOf(texture).length === 0 && !passed.has(texture)) {
      passed.add(texture);
      const inner = texture.inputs.filter(({ object }) => object.type.endsWith('Texture'));
      if (inner.length > 1) {
        this.context.warnings.add(
          'MATERIAL_APPROXIMATED',
          `Of the ${inner.length} layers of the texture ${quote(texture.name)}, the first is kept.`,
        );
      }
      texture = inner[0]?.object ?? texture;
    }
    return texture;
  }

  private imageOf(texture: FbxObject): Image | undefined {
    const { companions, warnings, name } = this.context;
    const videos = texture.parts('Video');
    const paths = [texture, ...videos].flatMap(pathsOf);
    const holder =
      videos.find((video) => contentOf(video).length > 0) ??
      paths.map((path) => this.embedded.get(path)).find(Boolean);
    if (holder) return this.embeddedImage(holder);
    if (paths.length > 0) {
      return loadTiledImage(
        paths.find((path) => companions.find(path, name)) ?? paths[0],
        this.context,
      );
    }
    warnings.add('UNSUPPORTED_CONTENT', `The texture ${quote(texture.name)} is not an image file.`);
    return undefined;
  }

  private readonly embeddedImage = memoize((video: FbxObject) => {
    const name = pathsOf(video)[0] ?? video.name;
    return toImage(name, Buffer.concat(contentOf(video)), this.context.warnings);
  });
}

export async function listFbxReferences(
  bytes: Uint8Array,
  context: ListContext,
): Promise<Reference[]> {
  const objects = readObjects((await parseFbx(bytes, context.limits)).root);
  const holders = objects.filter((it) => it.type === 'Video' && contentOf(it).length > 0);
  const embedded = new Set(holders.flatMap(pathsOf));
  return objects
    .filter(({ type }) => type.endsWith('Texture'))
    .map((texture) => ({ paths: [texture, ...texture.parts('Video')].flatMap(pathsOf) }))
    .filter(({ paths }) => !paths.some((path) => embedded.has(path)))
    .flatMap((reference) => listTiles(reference, context));
}

function pathsOf({ record }: FbxObject): string[] {
  return ['RelativeFilename', 'FileName', 'Filename']
    .map((name) => record.child(name)?.string() ?? '')
    .filter(Boolean);
}

/** An ASCII file holds a large image in several pieces. */
function contentOf({ record }: FbxObject): Uint8Array[] {
  const values = record.child('Content')?.values ?? [];
  return values.filter((value) => value instanceof Uint8Array).filter(({ length }) => length > 0);
}
