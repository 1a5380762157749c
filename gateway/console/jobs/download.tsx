import type { ApolloClient } from '@apollo/client';
import { useApolloClient } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  CreateArchiveDocument,
  type CreateArchiveInput,
  DownloadDocument,
  type DownloadQuery,
} from '../generated/operations.js';
import { errorsInBody } from '../graph/problems.js';
import { useHasScope } from '../shell/scopes.js';
import { ActionButton } from '../ui/action-button.js';
import { Icon } from '../ui/icon.js';
import { Notice } from '../ui/notice.js';
import { endOf, type Job, jobOf } from './use-job.js';
import { Warnings } from './warnings.js';

type FreshFile = NonNullable<DownloadQuery['file']>;
type Zip = Pick<CreateArchiveInput, 'name' | 'fileIds' | 'filter'>;

/** One file's id, or what to put in a zip. */
export type Wanted = string | Zip;

interface Props {
  /** A function is called at the press, for what must first be found or made. */
  of: Wanted | (() => Promise<Wanted>);
  /** Names the button for a screen reader, where many buttons have the same text. */
  label?: string;
  className?: string;
  children?: ReactNode;
}

/**
 * Saves a file, or says why it cannot be had. A model comes in a zip with its companions. A zip
 * needs `CONVERT`: a key without it is offered the companions one by one, and must not be shown a
 * button for several files.
 */
export function Download({ of, label, className, children = 'Download' }: Props): ReactNode {
  const client = useApolloClient();
  const mayZip = useHasScope('CONVERT');
  const [warnings, setWarnings] = useState<Job['warnings']>([]);
  const [companions, setCompanions] = useState<FreshFile['companions']>([]);

  async function saveZip(zip: Zip): Promise<void> {
    const variables = { input: { ...zip, waitSeconds: 0 } };
    const { data } = await client.mutate({ mutation: CreateArchiveDocument, variables });
    const job = await endOf(client, jobOf(data?.createArchive));
    if (!job.file) throw new Error(job.error?.message ?? 'The zip was cancelled.');
    setWarnings(job.warnings);
    await save(await freshFile(client, job.file.id));
  }

  async function download(): Promise<void> {
    setWarnings([]);
    const wanted = typeof of === 'function' ? await of() : of;
    if (typeof wanted !== 'string') return saveZip(wanted);
    const file = await freshFile(client, wanted);
    if (mayZip && file.companions.length > 0)
      return saveZip({ name: file.name.replace(/^.*[/\\]/, ''), fileIds: [file.id] });
    await save(file);
    return setCompanions(file.companions);
  }

  return (
    <>
      <ActionButton className={className} label={label} onPress={download}>
        <Icon name="download" /> {children}
      </ActionButton>
      <Warnings warnings={warnings} />
      {companions.length > 0 && (
        <Notice tone="warn">
          The model also needs:{' '}
          {companions.map(({ id, name }) => (
            <Download key={id} of={id} className="link">
              {name}
            </Download>
          ))}
        </Notice>
      )}
    </>
  );
}

/** A signed URL expires, so one that came with the page may no longer work. */
async function freshFile(client: ApolloClient, id: string): Promise<FreshFile> {
  const variables = { id };
  const { data } = await client.query({
    query: DownloadDocument,
    variables,
    fetchPolicy: 'no-cache',
  });
  if (!data?.file) throw new Error('The file is no longer there.');
  return data.file;
}

/** A browser tells a page nothing of a download that fails, so the first byte is tried here. */
async function save({ name, size, downloadUrl }: FreshFile): Promise<void> {
  if (!downloadUrl) throw new Error(`${name} has not been fully uploaded.`);
  const headers = size ? { range: 'bytes=0-0' } : undefined;
  const response = await fetch(downloadUrl, { headers, cache: 'no-store' });
  if (!response.ok) {
    const reason = errorsInBody(await response.text())[0]?.message ?? 'Try again in a moment.';
    throw new Error(`${name} cannot be downloaded now. ${reason}`);
  }
  await response.body?.cancel();
  Object.assign(document.createElement('a'), { href: downloadUrl, download: '' }).click();
}
