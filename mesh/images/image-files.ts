import { safeName, stemOf, UniqueNames, type MeshFile } from '../io/files.js';
import type { Image } from '../scene/material.js';
import { imageExtension } from './image-type.js';

/** Collects the images that a writer puts beside its model, each once and under a safe, unique name. */
export class ImageFiles {
  private readonly names = new UniqueNames();
  private readonly files = new Map<Image, MeshFile>();

  /** `prefix` starts every name, so that the textures of two models in one folder stay apart. */
  constructor(private readonly prefix = '') {}

  /** Returns the name for the model to use. */
  add(image: Image): string {
    const known = this.files.get(image);
    if (known) return known.name;
    const own = safeName(stemOf(image.name), 'texture');
    const stem = own.startsWith(this.prefix) ? own : this.prefix + own;
    const name = this.names.claim(stem, imageExtension(image.mediaType));
    this.files.set(image, { name, bytes: image.bytes });
    return name;
  }

  list(): MeshFile[] {
    return [...this.files.values()];
  }
}
