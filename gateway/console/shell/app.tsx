import { ApolloProvider, useQuery } from '@apollo/client/react';
import { type ReactNode, useMemo, useState } from 'react';
import { OnOwnRotation } from '../admin/rotate-key.js';
import { Secret } from '../admin/secret.js';
import { ViewerDocument } from '../generated/operations.js';
import { clientFor } from '../graph/client.js';
import { storedKey, storeKey } from '../graph/key.js';
import { Dialog } from '../ui/dialog.js';
import { keepFocus } from '../ui/focus.js';
import { Loaded } from '../ui/loaded.js';
import { guardAgainstSecondClicks } from '../ui/second-click.js';
import { KeyPrompt } from './key-prompt.js';
import { Shell } from './shell.js';

guardAgainstSecondClicks();
keepFocus();

export function App(): ReactNode {
  const [key, setKey] = useState(storedKey);
  const [prompt, setPrompt] = useState<{ reason?: string }>();
  const [hasNewKey, setHasNewKey] = useState(false);
  const [rotated, setRotated] = useState<string>();

  function signIn(next: string): void {
    storeKey(next);
    setKey(next);
    setPrompt(undefined);
    setHasNewKey(true);
  }

  function adopt(secret: string): void {
    signIn(secret);
    setRotated(secret);
  }

  // A new secret starts a new session, so the dialog that shows it must outlive the old one.
  return (
    <OnOwnRotation value={adopt}>
      {prompt ? (
        <KeyPrompt reason={prompt.reason} onKey={signIn} />
      ) : (
        <Session
          key={key}
          apiKey={key}
          hasNewKey={hasNewKey}
          onPrompt={setPrompt}
          onSignOut={() => signIn('')}
        />
      )}
      {rotated && (
        <Dialog title="Your key has a new secret" onClose={() => setRotated(undefined)}>
          <Secret noun="key" secret={rotated}>
            This tab uses it already.
          </Secret>
        </Dialog>
      )}
    </OnOwnRotation>
  );
}

interface SessionProps {
  apiKey: string;
  hasNewKey: boolean;
  onPrompt(prompt: { reason?: string }): void;
  onSignOut(): void;
}

function Session({ apiKey, hasNewKey, onPrompt, onSignOut }: SessionProps): ReactNode {
  const client = useMemo(
    () =>
      clientFor(apiKey, (reason) => {
        // A request with the last key may be refused after the next has taken its place.
        if (apiKey === storedKey()) onPrompt(apiKey ? { reason } : {});
      }),
    [apiKey, onPrompt],
  );
  const result = useQuery(ViewerDocument, { client });
  const keyButton = (
    <button className="quiet" onClick={apiKey ? onSignOut : () => onPrompt({})}>
      {apiKey ? 'Sign out' : 'Use a key'}
    </button>
  );
  return (
    <ApolloProvider client={client}>
      <div className={result.data ? undefined : 'centred'}>
        <Loaded result={result}>
          {({ viewer }) => <Shell viewer={viewer} keyButton={keyButton} hasNewKey={hasNewKey} />}
        </Loaded>
      </div>
    </ApolloProvider>
  );
}
