import { createHash } from 'node:crypto';
import { startCintoo, type CintooStandIn } from '../../sandbox/cintoo/index.js';
import { findOperation, operations, replyFaults, requestFaults } from './cintoo-openapi.js';

let cintoo: CintooStandIn;
beforeAll(async () => {
  cintoo = await startCintoo();
});
afterAll(() => cintoo.close());

const succeeded = new Set<string>();

/** Makes a call, and holds both the request and the reply against the document. */
async function call(method: string, url: string, body?: unknown, status?: number): Promise<any> {
  const { access_token } = cintoo.state.tokens.issue(cintoo.state.account.owner);
  const response = await fetch(cintoo.url + url, {
    method,
    redirect: 'manual',
    headers: {
      authorization: `Bearer ${access_token}`,
      ...(body !== undefined && { 'content-type': 'application/json' }),
    },
    body: JSON.stringify(body),
  });
  const text = await response.text();
  const reply = { status: response.status, body: text ? JSON.parse(text) : undefined };
  const { name, spec } = findOperation(method, url);
  const faults = [...requestFaults({ method, url, body }), ...replyFaults({ method, url }, reply)];
  expect({ name, status: reply.status, faults }).toEqual({
    name,
    status: status ?? Number(Object.keys(spec.responses)[0]),
    faults: [],
  });
  if (!status) succeeded.add(name);
  return reply.body;
}

it("answers every operation of Cintoo's OpenAPI document as its schemas say", async () => {
  const [account] = await call('GET', '/api/2/accounts');
  const A = `/api/2/accounts/${account.id}`;
  await call('GET', A);
  await call('GET', '/api/2/values/formats');
  const [subscription] = await call('GET', `${A}/subscriptions`);
  await call('GET', `${A}/subscriptions/${subscription.id}`);

  await call('POST', `${A}/users/bulk-invite`, [{ email: 'new@example.com' }]);
  const users = await call('GET', `${A}/users`);
  await call('GET', `${A}/users/${users[1].id}`);
  await call('PUT', `${A}/members/${users.at(-1).id}/roles`, ['projectLister']);
  await call('DELETE', `${A}/members`, [users.at(-1).id]);

  const roleInput = { name: 'Tagger', permissions: ['workzone:tags:write'] };
  const role = await call('POST', `${A}/roles`, roleInput);
  await call('GET', `${A}/roles`);
  await call('GET', `${A}/roles/${role.id}`);
  await call('PUT', `${A}/roles/${role.id}`, { ...roleInput, color: '#aabbcc' });
  await call('DELETE', `${A}/roles/${role.id}`);

  const [crew, designers] = await call('GET', `${A}/groups`);
  await call('GET', `${A}/groups/${crew.id}`);
  await call('DELETE', `${A}/groups/${crew.id}/members`, crew.userIds);

  const projectInput = { name: 'Annex', subscriptionId: subscription.id };
  const annex = `${A}/projects/${(await call('POST', `${A}/projects`, projectInput)).id}`;
  await call('PATCH', annex, { location: { lat: 1, lng: 2 } });
  const cleared = { description: null, location: null, spatialReference: null };
  await call('PUT', annex, {
    ...projectInput,
    ...cleared,
    ownerId: users[1].id,
    coverBlobName: null,
  });
  await call('DELETE', annex);
  await call('DELETE', annex, undefined, 400);
  await call('PUT', `${annex}/restore?countTags=true`);

  const projects = await call('GET', `${A}/projects?countScans=true&countWorkzones=true`);
  for (const { id } of projects) await call('GET', `${A}/projects/${id}/files`);
  const P = `${A}/projects/${projects[0].id}`;
  const { rootWorkzoneId: workzoneId } = await call('GET', P);
  await call('GET', `${P}/members`);
  await call('DELETE', `${P}/workzones/${workzoneId}/members/users/${users[2].id}`);
  await call('DELETE', `${P}/members/users/${users[1].id}`);
  await call('DELETE', `${P}/members/groups/${designers.id}`);
  await call('POST', `${P}/members/bulk-remove`, { users: [users[3].id], groups: [] });
  await call('POST', `${P}/workzones`, { name: 'Roof', parentWorkzoneId: workzoneId });
  await call('GET', `${P}/workzones`);

  const digest = createHash('md5').update('ply').digest();
  const declared = [{ name: 'roof.ply', extension: 'ply', size: 3, md5: digest.toString('hex') }];
  const { files } = await call('POST', `${P}/workzones/${workzoneId}/bulk-files`, declared);
  await fetch(files[0].url, {
    method: 'PUT',
    body: 'ply',
    headers: {
      'content-md5': digest.toString('base64'),
      'cache-control': 'max-age=2592000',
      'x-ms-blob-type': 'BlockBlob',
    },
  });
  const [scan] = await call('PUT', `${P}/workzones/${workzoneId}/bulk-files`, declared);
  await call('GET', `${P}/files?category=scan,model`);
  await call('GET', `${P}/blobs/${scan.blobName}`);
  await call('POST', `${P}/blobs`, [scan.blobName]);

  const attachments = [scan.blobName];
  const note = { annotationType: 'Note', title: 'Leak', position: { x: 1, y: 2, z: 3 } };
  const savedView = { type: 'legacy' };
  const annotation = await call('POST', `${P}/annotations`, { ...note, workzoneId, savedView });
  const N = `${P}/annotations/${annotation.id}`;
  await call('PUT', N, { ...note, attachments });
  await call('POST', `${N}/comments`, { description: 'Seen', attachments });
  await call('POST', `${P}/annotations/bulk-create-integration`, { integrationTypes: ['PROCORE'] });
  await call('GET', N);
  await call('DELETE', N);
  await call('GET', `${P}/annotations?includeComments=true&includeAttachments=true`);

  const listInput = { workzoneId, tagListType: '3d', name: 'Valves' };
  const L = `${P}/tag-lists/${(await call('POST', `${P}/tag-lists`, listInput)).id}`;
  await call('PUT', L, { ...listInput, color: '#112233' });
  const create = [{ data: { id: 'V1' } }, { data: { id: 'V2' } }];
  const { created } = await call('POST', `${L}/tags/bulk`, { create });
  const update = [{ id: created[0].id, data: { id: 'V3' } }];
  await call('POST', `${L}/tags/bulk`, { update, delete: [created[1].id] });
  cintoo.state.backgroundMilliseconds = 0;
  await call('POST', `${L}/ai-detection`, { classes: ['valve'], filesIds: [scan.id] });
  expect(await call('GET', `${L}/tags?afterVersion=1`)).toHaveLength(3);
  await call('DELETE', L);
  const [seeded] = await call('GET', `${P}/tag-lists`);
  await call('GET', `${P}/tag-lists/${seeded.id}/tags`);

  expect([...succeeded].sort()).toEqual(operations.map(({ name }) => name).sort());
});

it('finds the faults in a request and a reply that break the document', () => {
  const request = { method: 'POST', url: '/api/2/accounts/a/projects?page=1', body: { name: 'A' } };

  expect(requestFaults(request)).toEqual([
    'query page is not described',
    "body must have required property 'subscriptionId'",
  ]);
  expect(replyFaults(request, { status: 200 })).toEqual(['status 200 is not described']);
  expect(replyFaults(request, { status: 400, body: { status: 400 } })).toEqual([
    "body must have required property 'title'",
  ]);
});
