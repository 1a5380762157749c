import { type Warning, Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import type { Matrix } from '../geometry/matrix.js';
import { createNode, createScene, type Scene } from '../scene/scene.js';
import type { Model } from './read-model.js';

export interface Part {
  name: string;
  /** This places the model in the merged scene. */
  matrix: Matrix;
  /** This identifies the model. One that is placed several times is read and stored only once. */
  model: number;
}

/**
 * Builds one scene with a node for each part. A model that cannot be read is left out, with a
 * warning.
 */
export async function mergeModels(
  name: string,
  parts: readonly Part[],
  read: (model: number) => Promise<Model>,
): Promise<{ scene: Scene; warnings: Warning[] }> {
  const warnings = new Warnings();
  const skipped: Warning[] = [];
  const models = new Map<number, Model | MeshError>();
  const scene = createScene({ name });

  for (const part of parts) {
    const model = models.get(part.model) ?? (await read(part.model).catch(keepMeshError));
    if (model instanceof MeshError) {
      const message = `${quote(part.name)} is left out. ${model.message}`;
      skipped.push({ code: 'ELEMENT_SKIPPED', message });
    } else {
      const children = model.scene.roots;
      scene.roots.push(createNode({ name: part.name, matrix: part.matrix, children }));
      if (!models.has(part.model)) scene.animations.push(...model.scene.animations);
      for (const { code, message } of [...model.warnings, ...model.dropped]) {
        warnings.add(code, `${quote(model.file.name)}: ${message}`);
      }
    }
    models.set(part.model, model);
  }

  if (scene.roots.length === 0) {
    const reasons = skipped.slice(0, 3).map(({ message }) => ` ${message}`);
    throw new MeshError('NO_GEOMETRY', `No model could be read.${reasons.join('')}`);
  }
  return { scene, warnings: [...skipped, ...warnings.list()] };
}

function keepMeshError(error: unknown): MeshError {
  if (error instanceof MeshError) return error;
  throw error;
}
