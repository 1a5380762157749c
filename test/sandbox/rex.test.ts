import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { startRex, type RexStandIn } from '../../sandbox/rex/index.js';

let rex: RexStandIn;
let authorization: string;
let owner: string;

function requestToken(secret = rex.source.clientSecret) {
  return fetch(`${rex.url}/oauth/token`, {
    method: 'POST',
    headers: {
      authorization: `Basic ${btoa(`${rex.source.clientId}:${secret}`)}`,
      'content-type': 'application/x-www-form-urlencoded; charset=ISO-8859-1',
    },
    body: 'grant_type=client_credentials',
  });
}

async function signIn() {
  const token: any = await (await requestToken()).json();
  authorization = `bearer ${token.access_token}`;
  owner = token.user_id;
}

beforeAll(async () => {
  rex = await startRex({ size: 2100 });
  await signIn();
});
afterAll(() => rex.close());

/** `target` is a path below the prefix, or a link. */
async function call(method: string, target: string | { href: string }, body?: unknown) {
  const isForm = body instanceof FormData;
  const url = typeof target === 'string' ? `${rex.url}/api/v2${target}` : target.href;
  const response = await fetch(url.replace(/\{.*\}$/, ''), {
    method,
    headers: { authorization, ...(!isForm && { 'content-type': 'application/json' }) },
    body: isForm ? body : JSON.stringify(body),
  });
  const { status, headers } = response;
  const isJson = headers.get('content-type')?.includes('json');
  return { status, headers, body: (await (isJson ? response.json() : response.text())) as any };
}

const get = async (target: string | { href: string }) => (await call('GET', target)).body;
const create = async (path: string, body: object) => (await call('POST', path, body)).body;
const search = (path: string, query: Record<string, string>) =>
  get(`${path}?${new URLSearchParams(query)}`);

function upload(link: { href: string }, name: string, part = 'file') {
  const form = new FormData();
  form.set(part, new Blob([`bytes of ${name}`]), name);
  return call('POST', link, form);
}

it('refuses a wrong secret and an expired token', async () => {
  expect((await requestToken('wrong')).status).toBe(401);
  expect((await get('/users/current')).userId).toBe(owner);
  rex.switches.expireTokens();
  expect((await call('GET', '/users/current')).status).toBe(401);
  await signIn();
});

it('caps a page at 100 excerpts, and drops the order from its links', async () => {
  const first = await get('/projects?size=500&size=5&sort=name,desc&projection=unknown');
  const [project] = first._embedded.projects;

  expect(first.page).toEqual({ size: 100, totalElements: 110, totalPages: 2, number: 0 });
  expect(project).toEqual({ name: 'Parts shelf 99', owner, _links: expect.any(Object) });
  expect(first._links.next.href).toBe(
    `${rex.url}/rex-gateway/api/v2/projects?page=1&size=100{&sort,projection}`,
  );
  expect((await get(first._links.next))._embedded.projects).toHaveLength(10);
  expect((await get('/projects?projection=detailedList'))._embedded.projects[0]).toMatchObject({
    urn: rex.projectIds['harbour-point'],
    dateCreated: '2025-01-06T09:00:00.000+0000',
  });
});

it('takes the five steps of an upload as real clients send them', async () => {
  const project = await create('/projects', { name: 'Kiosk', owner });
  const self = project._links.self.href;
  expect(await call('GET', project._links.rootRexReference)).toMatchObject({
    status: 404,
    body: '',
  });

  const root = await create('/rexReferences', {
    project: self,
    parentReference: '',
    rootReference: true,
    fileTransformation: null,
  });
  const parentReference = root._links.self.href;
  const child = await create('/rexReferences', {
    project: self,
    parentReference,
    rootReference: 'false',
  });
  const fileInput = { project: self, name: 'kiosk.rex', rexReference: child._links.self.href };
  const file = await create('/projectFiles/', fileInput);
  expect([root.rootReference, child.rootReference]).toEqual([true, false]);
  expect(file).toMatchObject({ fileSize: null, rexReferenceKey: child.key });
  expect(file._links['file.download']).toBeUndefined();
  expect((await call('POST', '/projectFiles', fileInput)).status).toBe(409);

  expect((await upload(file._links['file.upload'], 'kiosk.glb')).status).toBe(400);
  expect((await upload(file._links['file.upload'], 'kiosk.rex', 'data')).status).toBe(400);
  expect((await upload(file._links['file.upload'], 'kiosk.rex')).status).toBe(204);
  const { _links, fileSize } = await get(file._links.self);
  const download = await call('GET', _links['file.download']);
  expect([download.body, fileSize]).toEqual(['bytes of kiosk.rex', 18]);
  expect(download.headers.get('content-disposition')).toContain('"kiosk.rex"');
  expect((await fetch(_links['file.download'].href)).status).toBe(401);

  for (const holder of [project, file]) {
    await upload(holder._links['thumbnail.upload'], 'a.png');
    const link = (await get(holder._links.self))._links['thumbnail.download'];
    expect(await get(link)).toBe('bytes of a.png');
  }

  expect((await call('DELETE', child._links.self)).status).toBe(409);
  for (const { _links } of [file, child, project]) {
    expect((await call('DELETE', _links.self)).status).toBe(204);
  }
  expect((await call('GET', root._links.self)).status).toBe(404);
});

it('wants relations as plain self links, and drops one to a missing item', async () => {
  const { _links, urn } = await create('/projects', { name: 'Relations', owner });
  for (const project of [urn, _links.project.href]) {
    expect((await call('POST', '/projectFiles', { project, name: 'a' })).status).toBe(400);
  }

  const rexReference = `${rex.url}/api/v2/rexReferences/1`;
  const file = await create('/projectFiles', {
    project: _links.self.href,
    name: 'a',
    rexReference,
  });

  expect(file.rexReferenceKey).toBeNull();
  expect((await call('GET', file._links.rexReference)).status).toBe(404);
});

it('merges a PATCH, in which null clears', async () => {
  const details = { name: 'Merge', type: 'a', description: 'b' };
  const project = await create('/projects', { ...details, owner });
  const inProject = { ...details, project: project._links.self.href };
  const items = [
    await create('/projectFiles', inProject),
    await create('/rexReferences', inProject),
  ];

  for (const { _links } of [project, ...items]) {
    const { body } = await call('PATCH', _links.self, { type: null });
    expect(body).toMatchObject({ ...details, type: null });
  }
});

it('gives a write no body without an Accept header', async () => {
  const headers = { authorization, 'content-type': 'application/json' };
  const response = await new Promise<any>((resolve) => {
    const body = JSON.stringify({ name: 'Quiet', owner });
    request(`${rex.url}/api/v2/projects`, { method: 'POST', headers }, resolve).end(body);
  });

  expect([response.statusCode, await text(response)]).toEqual([201, '']);
  expect((await get({ href: response.headers.location })).name).toBe('Quiet');
});

it('searches projects by owner, share, favour and place', async () => {
  const partner = rex.state.users[1].userId;
  const names = async (name: string, query: Record<string, string> = {}) =>
    (await search(`/projects/search/${name}`, query))._embedded.projects.map((p: any) => p.name);
  const ties = { user: partner, isOwnedBy: 'true', isWriteSharedTo: 'true' };

  expect(await names('findAllByOwner', { owner: partner })).toEqual(['Marker guide']);
  expect(await search('/projects/search/countByOwner', { owner: partner })).toBe(1);
  expect(await names('findAllFiltered', ties)).toEqual(['Harbour Point AR', 'Marker guide']);
  expect(await names('findAllReadPermitted', { aclUser: partner })).toEqual([]);
  expect(await names('findAllWritePermitted', { aclUser: partner })).toEqual(['Harbour Point AR']);
  expect(await names('findAllFavorite', { owner })).toEqual(['Harbour Point AR']);
  expect(await names('findAllPublic')).toEqual(['Casa Miramar client preview']);
  expect(await names('findAllWithinBoundingBox', { point1: '15,47', point2: '16,48' })).toEqual([
    'Lindenhof Bibliothek',
  ]);

  const guide = await search('/projects/search/findByNameAndOwner', {
    name: 'Marker guide',
    owner: partner,
  });
  expect((await call('PATCH', guide._links.self, { name: 'Mine' })).status).toBe(403);
  expect(await get(guide._links.publicShare)).toEqual({ shared: false });
  expect((await get(guide._links.userShares))._embedded.userShares).toEqual([
    { user: owner, action: 'READ' },
  ]);
});

it('leads to the same items by links and by searches', async () => {
  const urn = rex.projectIds['harbour-point'];
  const { _links } = await search('/projects/search/findByUrn', { urn });
  const project = _links.self.href;
  const root = await get(_links.rootRexReference);
  const [marker] = (await get(root._links.childReferences))._embedded.rexReferences;
  const { projectFiles } = (await get(_links.projectFiles))._embedded;
  const file = await get(projectFiles.find(({ type }: any) => type === 'rex')._links.self);
  const anchor = await get(file._links.rexReference);

  expect(Object.keys(marker).sort()).toEqual(['_links', 'key', 'rootReference']);
  expect((await get(_links.rexReferences))._embedded.rexReferences).toContainEqual(marker);
  expect((await get(anchor._links.projectFiles))._embedded.projectFiles[0].name).toBe(file.name);
  for (const item of [file, anchor]) expect((await get(item._links.project)).urn).toBe(urn);
  expect([
    await get(marker._links.parentReference),
    await search('/rexReferences/search/findByUrn', { urn: root.urn }),
    await search('/rexReferences/search/findByKey', { key: root.key }),
    await search('/rexReferences/search/findByProjectAndKey', { project, key: root.key }),
  ]).toEqual([root, root, root, root]);
  expect([
    await search('/projectFiles/search/findByUrn', { urn: file.urn }),
    await search('/projectFiles/search/findByProjectAndName', { project, name: file.name }),
  ]).toEqual([file, file]);
  const inBox = await search(
    '/rexReferences/search/findAllByProjectAndAbsolutePositionWithinBoundingBox',
    { project, point1: '4,51', point2: '5,52' },
  );
  expect(inBox._embedded.rexReferences).toMatchObject([{ key: root.key }]);
  expect((await get('/projectFiles/search/'))._links.findByUrn.href).toMatch(
    /\{\?urn,projection}$/,
  );
});

it('shows changes made through its state', async () => {
  const { state } = rex;
  const { id } = state.addProject({ name: 'Barn' });
  const [kept, dropped] = ['a.rex', 'b.rex'].map((name) =>
    state.addFile(id, { name, size: 2 ** 32 }),
  );

  state.renameProject(id, 'Stable');
  state.renameFile(kept.id, 'c.rex');
  state.removeFile(dropped.id);

  expect(await get(`/projects/${id}`)).toMatchObject({
    name: 'Stable',
    _embedded: { projectFiles: [{ name: 'c.rex', fileSize: 2 ** 32 }] },
  });
});
