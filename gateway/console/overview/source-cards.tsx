import { useMutation } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { OutageSwitch } from '../demo/demo.js';
import {
  type SourceHealth,
  SourcesDocument,
  type SourceStatusFragment,
  SyncSourceDocument,
} from '../generated/operations.js';
import { plainWords } from '../graph/plain-words.js';
import { accepted } from '../graph/problems.js';
import { useHasScope } from '../shell/scopes.js';
import { ActionButton } from '../ui/action-button.js';
import { Ago } from '../ui/ago.js';
import { Icon } from '../ui/icon.js';
import { vendorNames, VendorTag } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Badge, type Tone } from '../ui/notice.js';
import { NoSources } from './first-run.js';
import { useSources } from './use-sources.js';

const healths: Record<SourceHealth, { label: string; tone: Tone }> = {
  FRESH: { label: 'Fresh', tone: 'good' },
  STALE: { label: 'Stale', tone: 'warn' },
  UNAVAILABLE: { label: 'Unavailable', tone: 'bad' },
  NEEDS_LOGIN: { label: 'Needs login', tone: 'bad' },
};

export function SourceCards(): ReactNode {
  const result = useSources();
  return (
    <Loaded result={result}>
      {({ sources }) =>
        sources.length === 0 ? (
          <NoSources />
        ) : (
          <div className="sources">
            {sources.map((source) => (
              <SourceCard key={source.id} source={source} />
            ))}
          </div>
        )
      }
    </Loaded>
  );
}

function SourceCard({ source }: { source: SourceStatusFragment }): ReactNode {
  const { name, vendor, health, syncedAt, problem } = source;
  const isAdmin = useHasScope('ADMIN');
  const [syncSource] = useMutation(SyncSourceDocument, {
    variables: { source: name },
    refetchQueries: [SourcesDocument],
    awaitRefetchQueries: true,
  });
  // A sync that fails says why in the source's `problem`.
  const sync = async (): Promise<unknown> => accepted((await syncSource()).data?.syncSource);

  return (
    <section className="card source" aria-label={`Source ${name}`}>
      <div className="card-heading">
        <h2>
          <VendorTag vendor={vendor} />
        </h2>
        <Badge tone={healths[health].tone}>{healths[health].label}</Badge>
      </div>
      <p className="muted">
        <code>{name}</code>{' '}
        {syncedAt ? (
          <>
            synced <Ago time={syncedAt} />
          </>
        ) : (
          'never synced'
        )}
      </p>
      {problem && <p className={`problem ${healths[health].tone}`}>{plainWords(problem)}</p>}
      {isAdmin && (
        <div className="row">
          <ActionButton onPress={sync}>
            <Icon name="sync" /> Sync now
          </ActionButton>
          <OutageSwitch source={name} vendor={vendorNames[vendor]} />
        </div>
      )}
    </section>
  );
}
