import { startDash, type DashStandIn } from '../../../sandbox/dash/index.js';

export let dash: DashStandIn;
export let token: string;

export async function signIn() {
  token = (await refresh()).body.access_token;
}

/** Gives the calling test file a stand-in of its own, signed in as the admin. */
export function useDash(size = 0) {
  beforeAll(async () => {
    dash = await startDash({ size });
    await signIn();
  });
  afterAll(() => dash.close());
}

async function answer(response: Response): Promise<{ status: number; body: any }> {
  const text = await response.text();
  return { status: response.status, body: text ? JSON.parse(text) : undefined };
}

export async function call(
  route: string,
  body?: unknown,
  authorization: string | null = `Bearer ${token}`,
) {
  const [method, path] = route.split(' ');
  const headers = { 'content-type': 'application/json', ...(authorization && { authorization }) };
  return answer(await fetch(dash.url + path, { method, headers, body: JSON.stringify(body) }));
}

export async function ok(...request: Parameters<typeof call>) {
  const { status, body } = await call(...request);
  if (status >= 300) throw new Error(`${request[0]} answered ${status}: ${body.message}`);
  return body;
}

export const statusOf = async (...request: Parameters<typeof call>) =>
  (await call(...request)).status;

export async function grant(form: Record<string, string>) {
  const { clientId: client_id, clientSecret: client_secret, loginUrl } = dash.source;
  const body = new URLSearchParams({ client_id, client_secret, ...form });
  return answer(await fetch(`${loginUrl}/oauth/token`, { method: 'POST', body }));
}

export const refresh = (form = {}) =>
  grant({ grant_type: 'refresh_token', refresh_token: dash.source.refreshToken, ...form });

export async function runJob(path: string, body: unknown, authorization?: string) {
  let job = await ok(`POST ${path}`, body, authorization);
  while (job.type === 'IN_PROGRESS')
    job = await ok(`GET ${path}/${job.id}`, undefined, authorization);
  return job;
}

export const fixed = (fieldName: string) => ({ type: 'FIXED', fieldName });
export const custom = (name: string) => ({ type: 'FIELD', fieldId: dash.state.field(name).id });
export const equals = (field: unknown, value: string) => ({ type: 'FIELD_EQUALS', field, value });
export const matches = (field: unknown, value: string) => ({ type: 'FIELD_MATCHES', field, value });
export const and = (...criteria: unknown[]) => ({ type: 'AND', criteria });
export const everything = { type: 'MATCH_ALL' };
export const page = (criterion: unknown = everything, rest = {}) => ({
  from: 0,
  pageSize: 100,
  criterion,
  sorts: [],
  ...rest,
});
export const byName = { sorts: [{ field: fixed('FILENAME'), order: 'ASC' }] };
export const ids = ({ results }: any) => results.map(({ result }: any) => result.id);

export async function filenames(criterion: unknown, authorization?: string) {
  const { results } = await ok('POST /asset-searches', page(criterion, byName), authorization);
  return results.map(({ result }: any) => result.currentAssetFile?.filename);
}

export async function bearerOf(name: string) {
  const user = [...dash.state.users.values()].find((known) => known.name === name)!;
  return `Bearer ${await dash.state.tokens.issueAccessToken(user.id)}`;
}

export const original = {
  type: 'CUSTOM',
  candidateTransformations: [
    {
      criteria: [{ type: 'MATCHES_MEDIA_TYPES', mediaTypes: [{ type: '*', subType: '*' }] }],
      transformation: [],
    },
  ],
};
export const bytesAt = async (url: string) => Buffer.from(await (await fetch(url)).arrayBuffer());
export const anImage = () => dash.state.assets.list().find(({ files }) => files[0]?.picture)!;
