import { createHash } from 'node:crypto';
import { startCintoo, type CintooStandIn } from '../../sandbox/cintoo/index.js';

let cintoo: CintooStandIn;
let A: string;
let P: string;

beforeAll(async () => {
  cintoo = await startCintoo({ size: 1001 });
  A = `/api/2/accounts/${cintoo.state.account.id}`;
  P = `${A}/projects/${cintoo.projectIds['harbour-point']}`;
});
afterAll(() => cintoo.close());

function bearer(user = cintoo.state.account.owner) {
  return { authorization: `Bearer ${cintoo.state.tokens.issue(user).access_token}` };
}

async function call(method: string, path: string, body?: unknown, headers = bearer()) {
  const response = await fetch(cintoo.url + path, {
    method,
    redirect: 'manual',
    headers: { ...headers, ...(body !== undefined && { 'content-type': 'application/json' }) },
    body: JSON.stringify(body),
  });
  const text = await response.text();
  return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
}

const get = async (path: string) => (await call('GET', path)).body;

const postToken = (form: Record<string, string>) =>
  fetch(`${cintoo.url}/oauth/token`, { method: 'POST', body: new URLSearchParams(form) });

it('honours a refresh token once, and an access token until it expires', async () => {
  const form = { grant_type: 'refresh_token', refresh_token: cintoo.source.refreshToken };
  const pair: any = await (await postToken(form)).json();
  const headers = { authorization: `Bearer ${pair.access_token}` };

  expect((await postToken(form)).status).toBe(401);
  expect((await postToken({ ...form, refresh_token: pair.refresh_token })).status).toBe(200);
  expect((await call('GET', '/api/isLogged', undefined, headers)).body).toEqual({ success: true });
  cintoo.switches.expireTokens();
  expect((await call('GET', A, undefined, headers)).body.errorCode).toBe('unauthorized');
});

it("signs in with PKCE in Cintoo's own spelling only", async () => {
  const code_verifier = 'v'.repeat(43);
  const redirect_uri = 'http://127.0.0.1:9/callback';
  const approve = (code_challenge_method: string) => {
    const code_challenge = createHash('sha256').update(code_verifier).digest('base64url');
    const query = { redirect_uri, state: 'abc1', code_challenge, code_challenge_method };
    return call('POST', `/oauth/authorize?${new URLSearchParams(query)}`);
  };
  const exchange = async (form: Record<string, string>) => {
    const { searchParams } = new URL((await approve('SHA256')).headers.get('location')!);
    const code = searchParams.get('code')!;
    return (await postToken({ grant_type: 'authorization_code', code, ...form })).status;
  };

  expect((await approve('S256')).status).toBe(400);
  expect(await exchange({ redirect_uri, code_verifier })).toBe(400);
  const authorization_code = redirect_uri;
  expect(await exchange({ authorization_code, code_verifier: 'w'.repeat(43) })).toBe(401);
  expect(await exchange({ authorization_code })).toBe(401);
  expect(await exchange({ authorization_code, code_verifier })).toBe(200);
});

it('lists deleted projects, dates with +0000, and counts only on request', async () => {
  const projects = await get(`${A}/projects`);
  const deleted = projects.filter((project: any) => project.modificationInfo.isDeleted);

  expect(deleted).toHaveLength(1);
  expect(projects[0].modificationInfo.createdAt).toBe('2025-01-06T09:00:00+0000');
  expect(projects[0].statsInfo).toBeUndefined();
  cintoo.state.addFile(projects[0].id, { name: 'site.e57', size: 2 ** 32 });
  expect((await get(`${P}?countScans=true`)).statsInfo.scanSize).toBeGreaterThanOrEqual(2 ** 32);
});

it('spreads generated files over projects', async () => {
  const projects = (await get(`${A}/projects`)).filter(({ name }: any) => /^Parts/.test(name));
  const lists = await Promise.all(projects.map(({ id }: any) => get(`${A}/projects/${id}/files`)));

  expect(lists.map((files) => files.length)).toEqual([1000, 1]);
});

it('deletes a project in two steps, and refuses changes in between', async () => {
  const path = `${A}/projects/${cintoo.state.addProject({ name: 'Shed' }).uuid}`;

  expect((await call('DELETE', `${path}?permanent=true`)).body.errorCode).toBe(
    'project-not-deleted',
  );
  expect((await call('DELETE', path)).status).toBe(204);
  expect((await call('DELETE', path)).body.errorCode).toBe('project-deleted');
  expect((await call('PATCH', path, { name: 'Hut' })).body.errorCode).toBe('deleted-project');
  expect((await call('DELETE', `${path}?permanent=true`)).status).toBe(204);
  expect((await get(path)).errorCode).toBe('project-not-found');
});

it('erases what the PUT of an annotation omits', async () => {
  const [{ id, annotationType, title, position, attachments }] = await get(`${P}/annotations`);
  const read = () => get(`${P}/annotations/${id}?includeAttachments=true`);
  expect(attachments).toBeNull();
  expect(await read()).toMatchObject({ priority: 8, attachments: [{ attachedTo: id }] });

  await call('PUT', `${P}/annotations/${id}`, { annotationType, title, position });

  expect(await read()).toMatchObject({ title, priority: null, labels: [], attachments: [] });
});

it('takes an upload only with the signed headers, and keeps bearer tokens from storage', async () => {
  const path = `${P}/workzones/${(await get(P)).rootWorkzoneId}/bulk-files`;
  const digest = createHash('md5').update('hello').digest();
  const file = { name: 'a.txt', extension: 'txt', size: 5, md5: digest.toString('hex') };
  const [{ url, blobName }] = (await call('POST', path, [file])).body.files;
  const signed = {
    'content-md5': digest.toString('base64'),
    'cache-control': 'max-age=2592000',
    'x-ms-blob-type': 'BlockBlob',
  };
  const put = async (headers: Record<string, string>, body = 'hello') =>
    (await fetch(url, { method: 'PUT', headers, body })).status;

  expect((await call('POST', path, [{ ...file, md5: signed['content-md5'] }])).status).toBe(400);
  expect(await put({ ...signed, 'content-md5': file.md5 })).toBe(400);
  expect(await put({ 'content-md5': signed['content-md5'] })).toBe(400);
  expect(await put({ ...signed, ...bearer() })).toBe(400);
  expect(await put(signed, 'jello')).toBe(400);
  expect((await call('PUT', path, [file])).status).toBe(400);
  expect(await put(signed)).toBe(201);
  expect(await get(`${P}/files`)).not.toContainEqual(expect.objectContaining({ blobName }));
  await call('PUT', path, [file]);
  expect(await get(`${P}/files`)).toContainEqual(expect.objectContaining({ blobName, size: 5 }));

  const location = (await call('GET', `${P}/blobs/${blobName}`)).headers.get('location')!;
  expect(await (await fetch(location)).text()).toBe('hello');
  expect((await fetch(location, { headers: bearer() })).status).toBe(400);
});

it('finds a blob whose name holds a slash only when it is encoded', async () => {
  const { coverBlobName } = await get(P);

  expect((await call('GET', `${P}/blobs/${coverBlobName}`)).status).toBe(404);
  expect((await call('GET', `${P}/blobs/${encodeURIComponent(coverBlobName)}`)).status).toBe(302);
});

it('reads category as one case-sensitive value', async () => {
  expect(await get(`${P}/files?category=`)).toEqual([]);
  expect((await get(`${P}/files?category=Model`)).status).toBe(400);
  expect((await get(`${P}/files?category=scan&category=model`)).status).toBe(400);
});

it('shows a plain member less, in each form of error', async () => {
  const { users, groups } = cintoo.state.account;
  const asArchitect = (method: string, path: string) =>
    call(method, path, undefined, bearer(users[3])).then(({ body }) => body);

  expect((await asArchitect('GET', `${A}/users`)).errorCode).toBe('list-users-forbidden');
  expect(await asArchitect('GET', `${A}/projects`)).toHaveLength(4);
  expect(await asArchitect('GET', `${P}/workzones`)).toHaveLength(4);
  expect(await asArchitect('DELETE', `${P}/members/groups/${groups[0].id}`)).toEqual({
    status: 403,
    type: expect.any(String),
  });
});

it('takes no URN in API 1, whose reports count any access as activity', async () => {
  const { account } = cintoo.state;
  const project = cintoo.state.addProject({ name: 'Dormant', createdAt: new Date('2020-02-03') });
  const [{ id }] = await get('/api/accounts');
  const report = `reports/projects-last-accessed-date?projectId=${project.api1Id}`;
  const lastAccessed = async () => (await get(`/api/accounts/${id}/${report}`))[0].lastAccessedDate;

  expect((await get(`/api/accounts/${account.id}/${report}`)).code).toBe('400');
  expect(await lastAccessed()).toBe('2020-02-03');
  expect(await get(`/api/accounts/${id}/projects/${project.api1Id}/files`)).toEqual([]);
  expect(await lastAccessed()).not.toBe('2020-02-03');
  expect(await get(`/api/accounts/${id}/reports/users-last-activity-date`)).toHaveLength(5);
  const zone = `projects/${project.api1Id}/workzones/${project.workzones[0].api1Id}`;
  const { body } = await call('POST', `/api/accounts/${id}/${zone}/import`);
  expect(body.url).toContain(body.slug);
});

it('shows changes made through its state', async () => {
  const { state } = cintoo;
  const { id } = state.addProject({ name: 'Barn' });
  const [kept, dropped] = ['a.obj', 'b.obj'].map((name) => state.addFile(id, { name }));

  state.renameProject(id, 'Stable');
  state.renameFile(kept.id, 'c.obj');
  state.removeFile(dropped.id);

  expect((await get(`${A}/projects/${id}`)).name).toBe('Stable');
  expect(await get(`${A}/projects/${id}/files`)).toMatchObject([{ name: 'c.obj', type: 'model' }]);
});
