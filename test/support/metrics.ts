import type { Client } from './client.js';

export function fetchMetrics({ url, key }: Client) {
  return fetch(`${url}/metrics`, { headers: key ? { authorization: `Bearer ${key}` } : {} });
}

/** Returns each sample of `/metrics`, keyed by its name and labels as they are written there. */
export async function scrape(client: Client): Promise<Record<string, number>> {
  const samples = (await (await fetchMetrics(client)).text()).matchAll(/^([^#\n].*) (\S+)$/gm);
  return Object.fromEntries(
    [...samples].map(([, name, value]) => [name, Number(value.replace('Inf', 'Infinity'))]),
  );
}
