import { type ComponentType, type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import { Keys, OwnKey } from '../admin/keys.js';
import { Sites } from '../admin/sites.js';
import { Browse } from '../browse/browse.js';
import { Convert } from '../convert/convert.js';
import { DemoBanner } from '../demo/demo.js';
import type { Scope, ViewerQuery } from '../generated/operations.js';
import { Jobs } from '../jobs/jobs.js';
import { Overview } from '../overview/overview.js';
import { Visit } from '../site/site.js';
import { Empty } from '../ui/notice.js';
import { hrefOf, useRoute } from './route.js';
import { allows } from './scopes.js';
import { CurrentViewer } from './viewer.js';

interface Page {
  path: string;
  title: string;
  View: ComponentType;
  scope?: Scope;
}

const pages: Page[] = [
  { path: 'overview', title: 'Overview', View: Overview, scope: 'READ' },
  { path: 'site', title: 'Visit', View: Visit, scope: 'READ' },
  { path: 'browse', title: 'Browse', View: Browse, scope: 'READ' },
  { path: 'convert', title: 'Convert', View: Convert, scope: 'CONVERT' },
  { path: 'jobs', title: 'Jobs', View: Jobs },
  { path: 'sites', title: 'Sites', View: Sites, scope: 'ADMIN' },
  { path: 'keys', title: 'Keys', View: Keys, scope: 'ADMIN' },
];
const ownKey: Page = { path: 'keys', title: 'Your key', View: OwnKey };

interface Props {
  viewer: ViewerQuery['viewer'];
  keyButton: ReactNode;
  /** Tells whether the key was changed in this tab, perhaps on a page that the new one lacks. */
  hasNewKey: boolean;
}

export function Shell({ viewer, keyButton, hasNewKey }: Props): ReactNode {
  const allowed = pages.filter(({ scope }) => !scope || allows(viewer.scopes, scope));
  if (!allows(viewer.scopes, 'ADMIN')) allowed.push(ownKey);
  const path = useRoute().page || allowed[0].path;
  const page = allowed.find((each) => each.path === path);
  const main = useRef<HTMLElement>(null);
  const shown = useRef(path);
  const mustLeave = useRef(hasNewKey && !page);

  useLayoutEffect(() => {
    if (mustLeave.current) location.replace(hrefOf(''));
  }, []);

  useEffect(() => {
    document.title = `${page?.title ?? 'No such page'} · Sitegraph`;
    // On a phone the row of pages scrolls sideways.
    document.querySelector('.top-bar [aria-current=page]')?.scrollIntoView({ block: 'nearest' });
    if (shown.current === path) return;
    // Focus and scroll are reset as in a real navigation, so that the keyboard and a screen reader
    // start at the new page.
    shown.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path, page]);

  return (
    <CurrentViewer value={viewer}>
      <header>
        <button className="skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <DemoBanner />
        <div className="top-bar">
          <a className="brand" href="#/">
            <img src="static/icon.svg" alt="" width="26" height="26" />
            Sitegraph
          </a>
          <nav aria-label="Pages">
            {allowed.map((each) => (
              <a key={each.path} href={hrefOf(each.path)} aria-current={each === page && 'page'}>
                {each.title}
              </a>
            ))}
          </nav>
          <div className="account">
            <span className="muted clipped">{viewer.name}</span>
            {keyButton}
            <a className="button" href="graphql">
              Explorer
            </a>
          </div>
        </div>
      </header>
      <main ref={main} tabIndex={-1} className="page">
        {page ? (
          <page.View />
        ) : (
          <Empty title="No such page">
            It does not exist, or this key may not open it.{' '}
            <a href="#/">Go to {allowed[0].title}</a>
          </Empty>
        )}
      </main>
    </CurrentViewer>
  );
}
