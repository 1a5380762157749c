import { createTransport, type Transport } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import { type ReactNode, useMemo, useState } from 'react';
import { cleanKey, credentialsOf, graphUrl, storedKey, storeKey } from '../graph/key.js';
import { examples } from './examples.js';
import { subscriptionsWith } from './subscriptions.js';

function transportWith(key: string): Transport {
  return createTransport({
    url: graphUrl,
    headers: credentialsOf(key),
    supportedMethods: ['POST'],
    enableIncrementalDelivery: false,
    subscriptionClient: subscriptionsWith(key),
  });
}

export function Explorer(): ReactNode {
  const [key, setKey] = useState(storedKey);
  const [problem, setProblem] = useState<string>();
  const transport = useMemo(() => transportWith(key), [key]);

  function apply(pasted: string): void {
    try {
      storeKey(cleanKey(pasted));
      setKey(storedKey());
      setProblem(undefined);
    } catch (error) {
      setProblem((error as Error).message);
    }
  }

  const brand = (
    <div className="brand">
      <a href="./" aria-label="Sitegraph’s console">
        <img src="static/icon.svg" alt="" width="22" height="22" />
        <span>Sitegraph</span>
      </a>
      <input
        type="password"
        aria-label="API key"
        placeholder="API key"
        autoComplete="off"
        aria-invalid={Boolean(problem)}
        defaultValue={key}
        onBlur={({ currentTarget }) => apply(currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && apply(event.currentTarget.value)}
      />
      {problem && <p role="alert">{problem}</p>}
    </div>
  );
  return <GraphiQL transport={transport} defaultTabs={examples} brand={brand} />;
}
