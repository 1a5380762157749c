import type { SourceTools } from '../../platform/vendor/adapter.js';
import { lookUp } from '../../platform/vendor/records.js';
import type { WriteCheck } from '../../platform/vendor/write-check/trial.js';
import { withComments } from './annotations/client.js';
import type { CintooApi } from './api.js';
import type { CintooRef } from './listings.js';

export function writeCheckOf(
  { annotations }: CintooApi,
  { index }: SourceTools,
): WriteCheck<CintooRef> {
  return {
    leaves: ['the issue, marked as deleted, and any notice that Cintoo sends of it'],
    async deleteIssue({ name, project: { ref } }) {
      const own = lookUp(
        await annotations.list(ref.project, withComments),
        ({ title, isDeleted }) => title === name && !isDeleted,
        (record) => record.mayHave('title', name),
      );
      if (!own) return;
      await annotations.delete(ref.project, own.id);
      await index.remove('Issue', own.id);
    },
  };
}
