// Makes the benchmark's input files. A reader is fastest on the files of its own writer, so assimp
// writes them, from an OBJ file that only carries the generated model to it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Scene } from '../../mesh/design.js';
import { formatOfName } from '../../mesh/files.js';
import { writeModel } from '../../mesh/index.js';
import { runTimed } from './timing.js';

/** Each kind of file has an extension, and the flags with which assimp writes it. */
const FILE_KINDS = {
  OBJ: ['.obj', '-fobj'],
  'Binary PLY': ['.ply', '-fplyb'],
  'ASCII PLY': ['.ply', '-fply'],
  'Binary FBX': ['.fbx', '-ffbx'],
  'ASCII FBX': ['.fbx', '-ffbxa'],
  COLLADA: ['.dae', '-fcollada'],
  '3MF': ['.3mf', '-f3mf'],
  'Binary STL': ['.stl', '-fstlb'],
  'ASCII STL': ['.stl', '-fstl'],
  GLB: ['.glb', '-fglb2'],
  // If assimp 5.2 has welded a model on import, its glTF exporter gives each corner its own vertex.
  'Unwelded GLB': ['.glb', '-fglb2', '--join-identical-vertices'],
};

export type FileKind = keyof typeof FILE_KINDS;

export type Writer = 'assimp' | 'Sitegraph';

/** A generated model. It is built only if a file of it is needed. */
export interface Model {
  name: string;
  triangles: number;
  build: () => Scene;
}

export function extensionOf(kind: FileKind): string {
  return FILE_KINDS[kind][0];
}

export function assimpExport(input: string, output: string, kind: FileKind): string[] {
  return ['assimp', 'export', input, output, ...FILE_KINDS[kind].slice(1)];
}

/** Writes each input into a folder once, when it is first asked for. */
export class Inputs {
  private readonly written = new Set<string>();

  constructor(private readonly folder: string) {}

  async get(
    model: Model,
    kind: FileKind,
    writer: Writer = 'assimp',
  ): Promise<{ path: string; writer: Writer }> {
    const name = `${model.name}-${writer}-${kind}`.toLowerCase().replaceAll(' ', '-');
    const path = join(this.folder, name + extensionOf(kind));
    if (this.written.has(path)) return { path, writer };
    if (writer === 'assimp') {
      const source = await this.get(model, 'OBJ', 'Sitegraph');
      runTimed(assimpExport(source.path, path, kind));
    } else {
      const { files } = await writeModel(model.build(), formatOfName(path) ?? 'GLB');
      writeFileSync(path, files[0].bytes);
    }
    this.written.add(path);
    return { path, writer };
  }
}
