import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { ViewerDocument } from '../generated/operations.js';
import { clientFor } from '../graph/client.js';
import { cleanKey } from '../graph/key.js';
import { Field, Form, textOf } from '../ui/form.js';
import { Notice } from '../ui/notice.js';

interface Props {
  /** Says why the last key was refused. */
  reason?: string;
  onKey(key: string): void;
}

export function KeyPrompt({ reason, onKey }: Props): ReactNode {
  const [client] = useState(() => clientFor('', () => {}));
  const isKeyless = Boolean(useQuery(ViewerDocument, { client }).data);

  return (
    <main className="centred">
      <div className="card key-prompt">
        <img src="static/icon.svg" alt="" width="44" height="44" />
        <h1>Sign in to Sitegraph</h1>
        {reason && <Notice tone="bad">{reason}</Notice>}
        <Form action="Continue" onSubmit={(values) => onKey(cleanKey(textOf(values, 'key')))}>
          <Field label="API key">
            <input name="key" type="password" autoComplete="off" required autoFocus />
          </Field>
        </Form>
        {isKeyless && <button onClick={() => onKey('')}>Go on without a key</button>}
        <p className="muted small">
          It is kept in this tab only. Ask an admin for one, or use the admin key that the gateway
          was started with.
        </p>
      </div>
    </main>
  );
}
