import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  type KeyRowFragment,
  RevokeApiKeyDocument,
  WebhooksDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { useViewer } from '../shell/viewer.js';
import { Ago } from '../ui/ago.js';
import { DialogButton } from '../ui/dialog.js';
import { Form } from '../ui/form.js';
import { distinctName } from '../ui/labels.js';
import { Badge, Empty } from '../ui/notice.js';
import { SearchBox } from '../ui/search-box.js';
import { Activity } from './activity.js';
import { AllKeys, endingOf } from './all-keys.js';
import { RotateButton } from './rotate-key.js';
import type { SiteNames } from './site-names.js';

/** A list of more keys than this gets a search box. */
const FEW_KEYS = 8;

/** Lists the keys newest first, so that a new one is in view. */
export function KeyList({ siteNames }: { siteNames: SiteNames }): ReactNode {
  const [search, setSearch] = useState('');
  const matches = ({ name, sites }: KeyRowFragment): boolean =>
    `${name} ${siteNames(sites)}`.toLowerCase().includes(search.toLowerCase());

  function listOf(keys: KeyRowFragment[]): ReactNode {
    const found = keys.filter(matches).reverse();
    return (
      <>
        {keys.length > FEW_KEYS && (
          <SearchBox label="Search by key or site" value={search} onSearch={setSearch} />
        )}
        {found.length === 0 ? (
          <Empty title="No key matches">Try fewer letters.</Empty>
        ) : (
          <ul className="card rows" aria-label="Keys">
            {found.map((apiKey) => (
              <KeyRow
                key={apiKey.id}
                apiKey={apiKey}
                name={distinctName(apiKey, keys, () => undefined)}
                sites={siteNames(apiKey.sites)}
              />
            ))}
          </ul>
        )}
      </>
    );
  }

  return (
    <AllKeys>
      {(keys) =>
        keys.length > 0 ? (
          listOf(keys)
        ) : (
          <Empty title="No keys yet" icon="key">
            Make one for each app or partner, so that each can be revoked alone.
          </Empty>
        )
      }
    </AllKeys>
  );
}

interface RowProps {
  apiKey: KeyRowFragment;
  name: string;
  sites: string;
}

function KeyRow({ apiKey, name, sites }: RowProps): ReactNode {
  const { id, scopes, createdAt, lastUsedAt, expiresAt, rotatedAt, graceEndsAt } = apiKey;
  const ending = endingOf(apiKey);
  const isInGrace = !ending && graceEndsAt !== null && Date.parse(graceEndsAt) > Date.now();
  const times = {
    'last used': lastUsedAt,
    made: createdAt,
    rotated: rotatedAt,
    'old secret ends': isInGrace && graceEndsAt,
    expires: !ending && expiresAt,
  };

  return (
    <li className="row">
      <span className="status-column">
        <Badge tone={ending ? 'plain' : 'good'}>{ending ?? 'Active'}</Badge>
      </span>
      <div className="grow">
        <div className="scopes">
          <strong>{name}</strong>
          {scopes.map((scope) => (
            <code key={scope}>{scope}</code>
          ))}
        </div>
        <small>
          {sites}
          {!lastUsedAt && ' · no use on record'}
          {Object.entries(times).map(
            ([what, time]) =>
              time && (
                <span key={what}>
                  {' '}
                  · {what} <Ago time={time} />
                </span>
              ),
          )}
        </small>
      </div>
      <div className="row">
        <DialogButton text="Activity" title={`Activity of ${name}`} isWide>
          {() => <Activity callerId={id} />}
        </DialogButton>
        {!ending && <RotateButton id={id} name={name} />}
        {!ending && <RevokeButton id={id} name={name} />}
      </div>
    </li>
  );
}

function RevokeButton({ id, name }: { id: string; name: string }): ReactNode {
  const [revokeApiKey] = useMutation(RevokeApiKeyDocument, {
    variables: { id },
    refetchQueries: [WebhooksDocument],
  });
  const revoke = async (): Promise<unknown> => accepted((await revokeApiKey()).data?.revokeApiKey);
  const isOwn = useViewer().id === id;
  return (
    <DialogButton text="Revoke" title={`Revoke ${name}`}>
      {() => (
        <Form action="Revoke the key" isDangerous onSubmit={revoke}>
          <p>
            It stops working at once, with its subscriptions, links, webhooks and running jobs. This
            cannot be undone. {isOwn && <strong>You are signed in with this key.</strong>}
          </p>
        </Form>
      )}
    </DialogButton>
  );
}
