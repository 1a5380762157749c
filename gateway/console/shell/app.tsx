import { ApolloProvider, useQuery } from '@apollo/client/react';
import { type ReactNode, useMemo, useState } from 'react';
import { ViewerDocument } from '../generated/operations.js';
import { clientFor } from '../graph/client.js';
import { storedKey, storeKey } from '../graph/key.js';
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

  function signIn(next: string): void {
    storeKey(next);
    setKey(next);
    setPrompt(undefined);
  }

  if (prompt) return <KeyPrompt reason={prompt.reason} onKey={signIn} />;
  return <Session key={key} apiKey={key} onPrompt={setPrompt} onSignOut={() => signIn('')} />;
}

interface SessionProps {
  apiKey: string;
  onPrompt(prompt: { reason?: string }): void;
  onSignOut(): void;
}

function Session({ apiKey, onPrompt, onSignOut }: SessionProps): ReactNode {
  const client = useMemo(
    () => clientFor(apiKey, (reason) => onPrompt(apiKey ? { reason } : {})),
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
          {({ viewer }) => <Shell viewer={viewer} keyButton={keyButton} />}
        </Loaded>
      </div>
    </ApolloProvider>
  );
}
