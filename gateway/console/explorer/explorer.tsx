import { createTransport, type Transport } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import { createClient } from 'graphql-ws';
import { type ReactNode, useMemo, useState } from 'react';
import { cleanKey, credentialsOf, graphUrl, socketUrl, storedKey, storeKey } from '../graph/key.js';
import { examples } from './examples.js';

function transportWith(key: string): Transport {
  const credentials = credentialsOf(key);
  return createTransport({
    url: graphUrl,
    headers: credentials,
    supportedMethods: ['POST'],
    enableIncrementalDelivery: false,
    subscriptionClient: createClient({ url: socketUrl, connectionParams: credentials }),
  });
}

export function Explorer(): ReactNode {
  const [key, setKey] = useState(storedKey);
  const transport = useMemo(() => transportWith(key), [key]);

  function apply(pasted: string): void {
    storeKey(cleanKey(pasted));
    setKey(cleanKey(pasted));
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
        defaultValue={key}
        onBlur={({ currentTarget }) => apply(currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && apply(event.currentTarget.value)}
      />
    </div>
  );
  return <GraphiQL transport={transport} defaultTabs={examples} brand={brand} />;
}
