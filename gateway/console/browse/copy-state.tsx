import { useApolloClient } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  type CopyStateFragment,
  RefreshCopyDocument,
  type Vendor,
} from '../generated/operations.js';
import { plainWords } from '../graph/plain-words.js';
import { endOf, jobOf } from '../jobs/use-job.js';
import { hrefOf, useRoute } from '../shell/route.js';
import { useHasScope } from '../shell/scopes.js';
import { ActionButton } from '../ui/action-button.js';
import { Icon } from '../ui/icon.js';
import { Badge, Notice } from '../ui/notice.js';
import { canRefresh } from './vendor-limits.js';

interface Props {
  file: CopyStateFragment;
  vendor: Vendor;
  /** Loads the file again. */
  onChange(): Promise<unknown>;
}

/** Says where a copy came from and whether it is current, and offers to refresh it. */
export function CopyState({ file, vendor, onChange }: Props): ReactNode {
  const { id: fileId, derivedFrom: origin, isOutdated, isKeptUpdated, updateProblem } = file;
  const client = useApolloClient();
  const { params } = useRoute();
  const mayRefresh = useHasScope('WRITE') && canRefresh(vendor);
  if (!origin && !isOutdated) return null;

  async function refresh(keepUpdated?: boolean): Promise<void> {
    const variables = { input: { fileId, keepUpdated, waitSeconds: 0 } };
    const { data } = await client.mutate({ mutation: RefreshCopyDocument, variables });
    const job = await endOf(client, jobOf(data?.refreshCopy));
    // Starting or stopping the updates is no change of the file, so no event reports it.
    await onChange();
    if (job.status !== 'SUCCEEDED') throw new Error(job.error?.message ?? 'The job was cancelled.');
  }

  return (
    <section className="stack" aria-label="Copy">
      <p>
        {origin && (
          <>
            Copied from{' '}
            <a
              href={
                origin.asset ? hrefOf('browse', { ...params, asset: origin.asset.id }) : undefined
              }
            >
              {origin.name}
            </a>{' '}
          </>
        )}
        <span role="status">
          {isOutdated && <Badge tone="warn">Outdated</Badge>}{' '}
          {isKeptUpdated && <Badge tone="good">Kept updated</Badge>}
        </span>
      </p>
      {updateProblem && <Notice tone="warn">{plainWords(updateProblem.message)}</Notice>}
      {mayRefresh && (origin?.asset || isKeptUpdated) && (
        <div className="row">
          <ActionButton onPress={() => refresh(!isKeptUpdated)}>
            {isKeptUpdated ? 'Stop updating' : 'Keep updated'}
          </ActionButton>
          {isOutdated && (
            <ActionButton onPress={() => refresh()}>
              <Icon name="sync" /> Refresh
            </ActionButton>
          )}
        </div>
      )}
    </section>
  );
}
