import { ServerError } from '@apollo/client';
import { ViewDocument } from '../generated/operations.js';
import { problemOf } from '../graph/problems.js';
import type { Stage } from './stage.js';
import { type Answer, useAnswer } from '../graph/use-answer.js';

/** Says that the file itself is at fault, so that trying again cannot help. */
export class NoView extends Error {}

/** Puts a file's view on a stage, once there are both, and answers with what the view lacks. */
export function useView(stage?: Stage, id?: string): Answer<{ warnings: string[] } | undefined> {
  return useAnswer([Boolean(stage), id], async (ask, signal) => {
    if (!stage || !id) return undefined;
    // A signed URL expires, so it is asked for when it is needed.
    const { file } = await ask(ViewDocument, { id });
    if (!file) throw new NoView('The file is no longer there.');
    if (!file.viewUrl) throw new NoView('This kind of file cannot be shown in 3D.');
    const response = await fetch(file.viewUrl, { signal });
    if (!response.ok) {
      const fault = new ServerError('The view was refused.', {
        response,
        bodyText: await response.text(),
      });
      if (response.status !== 422) throw fault;
      throw new NoView(`The model cannot be shown. ${problemOf(fault).message}`);
    }
    // The warnings are known only once the view has been made.
    const [glb, made] = await Promise.all([response.arrayBuffer(), ask(ViewDocument, { id })]);
    await stage.add(id, glb, signal);
    return { warnings: made.file?.viewWarnings.map(({ message }) => message) ?? [] };
  });
}
