import { imageExtension } from '../images/image-type.js';
import { extensionOf, type MeshFile, safeName, stemOf, UniqueNames } from '../io/files.js';
import type { Image } from '../scene/material.js';

/** Collects a model's files, and adds others beside them under safe names, each only once. */
export class StagedFiles {
  private readonly names = new UniqueNames();
  private readonly files: MeshFile[];

  constructor(modelFiles: readonly MeshFile[]) {
    this.files = [...modelFiles];
    for (const { name } of modelFiles) this.names.claim(name);
  }

  /** Returns the path that the file is given. */
  add({ name, bytes }: MeshFile): string {
    const known = this.files.find((file) => file.bytes === bytes);
    if (known) return known.name;
    const path = this.names.claim(safeName(stemOf(name), 'file'), extensionOf(name));
    this.files.push({ name: path, bytes });
    return path;
  }

  list(): MeshFile[] {
    return this.files;
  }
}

/** Names the file after the image's real type, since importers go by the extension. */
export function fileOfImage({ name, mediaType, bytes }: Image): MeshFile {
  return { name: stemOf(name) + imageExtension(mediaType), bytes };
}
