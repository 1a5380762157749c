import type { ReactNode } from 'react';
import { useHasScope } from '../shell/scopes.js';
import { useViewer } from '../shell/viewer.js';
import { Ago } from '../ui/ago.js';
import { DialogButton } from '../ui/dialog.js';
import { Facts } from '../ui/facts.js';
import { Card, PageHeading } from '../ui/heading.js';
import { Activity } from './activity.js';
import { KeyList } from './key-list.js';
import { NewKey, scopeMeanings } from './new-key.js';
import { RotateButton } from './rotate-key.js';
import { useSiteNames } from './site-names.js';
import { Webhooks } from './webhooks.js';

export function Keys(): ReactNode {
  const siteNames = useSiteNames();
  return (
    <>
      <PageHeading title="Keys" lead="Who may use the graph, for what, and on which sites.">
        <DialogButton text="New key" className="primary">
          {() => <NewKey />}
        </DialogButton>
      </PageHeading>
      <KeyList siteNames={siteNames} />
      <Webhooks siteNames={siteNames} />
      <Card title="Everyone’s activity">
        <Activity />
      </Card>
    </>
  );
}

/** Stands in for Keys when the caller is no admin. */
export function OwnKey(): ReactNode {
  const { id, name, scopes, sites, expiresAt } = useViewer();
  const siteNames = useSiteNames();
  // A token from an identity provider has no secret to rotate, and cannot own a webhook.
  const isStored = id.startsWith('key_');
  const hasWebhooks = useHasScope('WEBHOOKS') && isStored;
  const rights = scopes.map((scope) => (
    <p key={scope}>
      <code>{scope}</code> {scopeMeanings[scope]}
    </p>
  ));
  return (
    <>
      <PageHeading title="Your key" lead="What it may do, and what it has done." />
      <Card title={name} aside={isStored && <RotateButton id={id} name={name} />}>
        <Facts
          facts={[
            ['Sees', siteNames(sites)],
            ['Scopes', rights],
            ['Expires', expiresAt ? <Ago time={expiresAt} /> : 'Never'],
          ]}
        />
      </Card>
      {hasWebhooks && <Webhooks siteNames={siteNames} />}
      <Card title="Activity">
        <Activity callerId={id} />
      </Card>
    </>
  );
}
