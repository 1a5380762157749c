// Tells an admin whose access a change to a site will affect, before it is made.
import { useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  type KeyRowFragment,
  ProjectSitesDocument,
  type SiteNameFragment,
} from '../generated/operations.js';
import { siteName } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { AllKeys, endingOf } from './all-keys.js';

const list = new Intl.ListFormat('en-GB');

function isLimitedTo(key: KeyRowFragment, site: { id: string }): boolean {
  return !endingOf(key) && Boolean(key.sites?.some(({ id }) => id === site.id));
}

function namesOf(keys: KeyRowFragment[]): string {
  const names = list.format(keys.map(({ name }) => `“${name}”`));
  return `The ${keys.length === 1 ? 'key' : 'keys'} ${names}`;
}

interface LinkProps {
  site: SiteNameFragment;
  projectId: string;
}

export function LinkEffects({ site, projectId }: LinkProps): ReactNode {
  const result = useQuery(ProjectSitesDocument, {
    variables: { id: projectId },
    fetchPolicy: 'no-cache',
  });

  function effectsOf(current: SiteNameFragment[], keys: KeyRowFragment[]): ReactNode {
    const gaining = keys.filter(
      (key) => isLimitedTo(key, site) && !current.some((other) => isLimitedTo(key, other)),
    );
    const others = current.map((other) => siteName(other, [site, ...current]));
    return (
      <>
        {gaining.length > 0 ? (
          <Notice tone="warn">{namesOf(gaining)} will gain access to this project.</Notice>
        ) : (
          <p>No key gains access now. One that is given this site later will.</p>
        )}
        {others.length > 0 ? (
          <Notice tone="warn">
            It is already in {list.format(others)}, and will stay there too.
          </Notice>
        ) : (
          <p>It is in no other site.</p>
        )}
      </>
    );
  }

  return (
    <Loaded result={result}>
      {({ project }) => <AllKeys>{(keys) => effectsOf(project?.sites ?? [], keys)}</AllKeys>}
    </Loaded>
  );
}

export function DeletionEffects({ site }: { site: SiteNameFragment }): ReactNode {
  return (
    <AllKeys>
      {(keys) => {
        const losing = keys.filter((key) => isLimitedTo(key, site));
        if (losing.length === 0) return <p>No key is limited to it.</p>;
        return <Notice tone="warn">{namesOf(losing)} will lose this site.</Notice>;
      }}
    </AllKeys>
  );
}
