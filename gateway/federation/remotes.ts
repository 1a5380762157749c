// Connects to the subgraphs that the configuration places in other processes, and decides which
// headers each is sent.
import { readFile } from 'node:fs/promises';
import { type DocumentNode, parse } from 'graphql';
import { readText } from '../../mesh/files.js';
import { requireScope } from '../../platform/access/caller.js';
import { ConfigError, messageOf, OperatorError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import { isOurs, type SubgraphSettings } from '../config/subgraph-settings.js';
import { ADMISSION_HEADER, admissionTokenFor } from './admission-tokens.js';
import type { Service } from './compose.js';
import { RemoteSubgraph, type RequestHeaders, type RemotePolicy } from './remote-subgraph.js';
import { isData } from './results.js';

export interface Remotes {
  clients: Map<string, RemoteSubgraph>;
  /** Lists a team's own subgraphs, which must still be composed into the supergraph. */
  services: Service[];
}

export async function openRemotes(section: Record<string, SubgraphSettings>): Promise<Remotes> {
  const remotes: Remotes = { clients: new Map(), services: [] };
  for (const [name, settings] of Object.entries(section)) {
    const policy = isOurs(name) ? ourPolicy : policyOfExtra(name, settings);
    const client = new RemoteSubgraph(name, settings, policy);
    remotes.clients.set(name, client);
    if (isOurs(name)) continue;
    const typeDefs = await schemaOf(name, settings, client);
    remotes.services.push({ name, url: settings.url, typeDefs });
  }
  return remotes;
}

const ourPolicy: RemotePolicy = {
  checksCallerKey: true,
  headersFor: (context) => ({
    ...credentialsOf(context),
    [ADMISSION_HEADER]: admissionTokenFor(context),
  }),
};

/**
 * A team's subgraph is told who the caller is. It gets the caller's key only if configured to,
 * since it could then act as the caller.
 */
function policyOfExtra(name: string, settings: SubgraphSettings): RemotePolicy {
  const { scope = 'READ', headers = {}, forwardAuthorization = false } = settings;
  const fixed = Object.fromEntries(new Headers(headers));
  return {
    checksCallerKey: forwardAuthorization,
    headersFor(context) {
      requireScope(context.caller, [scope], `The subgraph "${name}"`);
      const { id, name: callerName, scopes, siteIds } = context.caller;
      return {
        ...fixed,
        ...(forwardAuthorization && credentialsOf(context)),
        'sitegraph-caller': asciiJson({ id, name: callerName, scopes, siteIds }),
        'x-request-id': context.request.id,
      };
    },
  };
}

function credentialsOf({ request: { authorization } }: Context): RequestHeaders {
  return authorization ? { authorization } : {};
}

/** Escapes JSON to ASCII, since a header cannot hold every character that a key's name can. */
function asciiJson(value: object): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]/g, escape);
}

async function schemaOf(
  name: string,
  { schema, headers = {} }: SubgraphSettings,
  client: RemoteSubgraph,
): Promise<DocumentNode> {
  const asked = schema === undefined ? await askForSchema(name, client, headers) : '';
  try {
    return parse(schema === undefined ? asked : readText(await readFile(schema)));
  } catch (error) {
    throw new ConfigError(`subgraphs.${name}.schema cannot be read: ${messageOf(error)}`);
  }
}

async function askForSchema(
  name: string,
  client: RemoteSubgraph,
  headers: RequestHeaders,
): Promise<string> {
  try {
    const { data, errors } = await client.post('{ _service { sdl } }', {}, headers);
    const sdl = isData(data?._service) && data._service.sdl;
    if (typeof sdl === 'string') return sdl;
    throw new Error(errors?.[0]?.message ?? 'It has no "_service".');
  } catch (error) {
    const advice = `With a file in subgraphs.${name}.schema, the gateway starts without asking.`;
    throw new OperatorError(`"${name}" did not give its schema: ${messageOf(error)} ${advice}`);
  }
}
