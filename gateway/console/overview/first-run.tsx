import type { ReactNode } from 'react';
import { useHasScope } from '../shell/scopes.js';
import { Card } from '../ui/heading.js';
import { Empty } from '../ui/notice.js';

/** A limited key sees only the sources of its projects, so only an admin can know that none exist. */
export function NoSources(): ReactNode {
  if (!useHasScope('ADMIN')) {
    return (
      <Empty title="Nothing is shared with you yet" icon="folder">
        Projects appear here once an admin has added them for your key.
      </Empty>
    );
  }
  return (
    <Card title="No sources yet">
      <div className="stack first-run">
        <p className="muted">
          A source is your account at a vendor. To connect one, in the gateway’s folder:
        </p>
        <ol>
          <li>
            Run <code>npx sitegraph init</code>, and fill in a source in the{' '}
            <strong>sitegraph.yaml</strong> that it writes.
          </li>
          <li>
            Run <code>npx sitegraph check</code>. It tries the account, and says how to sign in if
            the vendor asks for that.
          </li>
          <li>
            Unless you keep an admin key in <strong>SITEGRAPH_ADMIN_KEY</strong>, make one with{' '}
            <code>npx sitegraph key create --name Admin --scopes ADMIN --all-sites</code>.
          </li>
          <li>
            Stop the gateway, start it again with <code>npx sitegraph serve</code>, and sign in here
            with that key.
          </li>
        </ol>
      </div>
    </Card>
  );
}
