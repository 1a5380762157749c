import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pluck, useWorld } from './world.js';

const world = useWorld();
const password = 'Gantry-crane-42';
const fields = `id name url hasPassword membershipRequired expiresAt shows otherWorkzoneIds
  logoBlobName savedView workzone { name } createdBy { email }`;

/** Makes a project with one link, and returns the stand-in's record of it as `held`. */
async function shared(input: (roofId: string) => object = () => ({})) {
  const { project, projectId } = await world.newProject((it) =>
    world.state.addWorkzone(it, { name: 'Roof' }),
  );
  const [root, roof] = project.workzones;
  const { shareLink: link } = await world.change(
    'cintooCreateShareLink',
    { projectId, workzoneId: root.uuid, name: 'Tender', ...input(roof.id) },
    `shareLink { ${fields} }`,
  );
  return { project, link, held: project.shareLinks![0], ids: { projectId, shareLinkId: link.id } };
}

const guarded = (roofId: string) => ({
  password,
  membershipRequired: false,
  expiresAt: '2090-01-01T01:00:00+01:00',
  shows: ['notes', 'tags'],
  otherWorkzoneIds: [roofId],
  logoBlobName: 'logo.png',
  savedView: { type: 'legacy', camera: [1, 2, 3] },
});

const update = async (input: object) =>
  (await world.change('cintooUpdateShareLink', input, `shareLink { ${fields} }`)).shareLink;

describe('a share link', () => {
  it('needs a sign-in and shows nothing extra, unless told otherwise', async () => {
    const { project, link, held, ids } = await shared();

    expect(link).toMatchObject({
      url: `${world.cintoo.url}/share/${held.uuid}`,
      membershipRequired: true,
      hasPassword: false,
      shows: [],
      otherWorkzoneIds: [],
      workzone: { name: project.name },
      createdBy: { email: 'owner@example.com' },
    });
    expect(
      await world.project(
        ids.projectId,
        `shareLinks { nodes { ${fields} } } shareLink(id: "${link.id}") { name }`,
      ),
    ).toEqual({ shareLinks: { nodes: [link] }, shareLink: { name: 'Tender' } });
  });

  it('is in no answer that may be compressed or kept, since its URL is a secret', async () => {
    const { link, ids } = await shared();
    const response = await world.gateway.post(
      `{ cintoo { project(id: "${ids.projectId}") { it: shareLinks { nodes { url } } } } }`,
    );

    expect(await response.text()).toContain(link.url);
    expect(response.headers.get('cache-control')).toBe('no-store, no-transform');
  });

  it('keeps its password, its end and all else when it is renamed', async () => {
    const { project, link, held, ids } = await shared(guarded);

    expect(link).toMatchObject({
      hasPassword: true,
      expiresAt: '2090-01-01T00:00:00.000Z',
      shows: ['notes', 'tags'],
      otherWorkzoneIds: [project.workzones[1].id],
      savedView: { camera: [1, 2, 3] },
    });
    expect(await update({ ...ids, name: 'Bid' })).toEqual({ ...link, name: 'Bid' });
    expect(held.password).toBe(password);
  });

  it('takes a new password, and loses what is set to null', async () => {
    const { held, ids } = await shared(guarded);
    await update({ ...ids, password: 'a long phrase of plain words' });
    expect(held.password).toBe('a long phrase of plain words');

    const nulls = { password: null, expiresAt: null, shows: null, otherWorkzoneIds: null };
    expect(await update({ ...ids, ...nulls })).toMatchObject({
      hasPassword: false,
      expiresAt: null,
      shows: [],
      otherWorkzoneIds: [],
      logoBlobName: 'logo.png',
    });
    expect(held.fields).toMatchObject({ shareOptions: { workzones: false } });
  });

  it('is not changed if Cintoo does not say what guards it', async () => {
    const { held, ids } = await shared();
    Object.assign(held.fields, { membershipRequired: undefined });

    await expect(update({ ...ids, name: 'Bid' })).rejects.toThrow('SOURCE_BAD_RESPONSE');
    expect(held.fields).toMatchObject({ name: 'Tender' });
  });

  it('that has no name asks for one before it is changed', async () => {
    const { held, ids } = await shared();
    Object.assign(held.fields, { name: null });

    expect(await world.gateway.mutate('cintooUpdateShareLink', { ...ids, password })).toMatchObject(
      {
        userErrors: [{ code: 'INVALID_INPUT', field: ['name'] }],
      },
    );
  });

  it('is revoked only through its own project, and only once', async () => {
    const { project, link, ids } = await shared();
    const elsewhere = { ...ids, projectId: world.harbour.id };

    expect(await world.userErrorCodes('cintooDeleteShareLink', elsewhere)).toEqual(['NOT_FOUND']);
    expect(await world.change('cintooDeleteShareLink', ids, 'deletedId')).toEqual({
      deletedId: link.id,
    });
    expect(project.shareLinks).toEqual([]);
    expect(await world.userErrorCodes('cintooDeleteShareLink', ids)).toEqual(['NOT_FOUND']);
  });
});

describe("a share link's secrets", () => {
  it('are kept from a key without ADMIN, which causes no call for them', async () => {
    const key = await world.gateway.withNewKey(['READ', 'VENDOR_READ', 'VENDOR_WRITE']);
    const { data, errors } = await key.query(
      `{ cintoo { project(id: "${world.harbour.id}") { shareLinks { totalCount } shareLink(id: 1) { url } } } }`,
    );

    expect(data.cintoo.project).toEqual({ shareLinks: null, shareLink: null });
    expect(pluck(pluck(errors!, 'extensions'), 'code')).toEqual(['FORBIDDEN', 'FORBIDDEN']);
    expect(world.calls()).toEqual(['GET /projects/_']);
  });

  it('are never served from the cache', async () => {
    await world.project(world.harbour.id, 'shareLinks { totalCount }');
    await world.project(world.harbour.id, 'shareLinks { totalCount }');

    expect(world.calls()).toEqual([
      'GET /projects/_',
      'GET /projects/_/share-links',
      'GET /projects/_/share-links',
    ]);
  });

  it('are hidden in a refusal that quotes them', async () => {
    const { held, ids } = await shared();
    const body = { detail: `${held.id} (${held.uuid}) cannot take ${password}` };
    world.cintoo.switches.fail({ method: 'PUT', path: '*/share-links/*', status: 400, body });
    const { userErrors } = await world.gateway.mutate('cintooUpdateShareLink', {
      ...ids,
      password,
    });

    expect(userErrors[0].message).toContain('[hidden] ([hidden]) cannot take [hidden]');
  });

  it('reach neither the log, the audit log nor the disk', async () => {
    const { link, held, ids } = await shared(guarded);
    await update({ ...ids, password });
    await world.change('cintooDeleteShareLink', ids);
    const audit = JSON.stringify(
      await world.gateway.data('{ auditLog(first: 3) { nodes { subject resultIds } } }'),
    );
    const { dataDir, logs } = world.gateway;
    const stored = readdirSync(dataDir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));
    const everything = [audit, ...logs, ...stored].join();

    expect([audit.includes(link.id), stored.join().includes(link.id)]).toEqual([true, true]);
    expect([held.uuid, password].filter((secret) => everything.includes(secret))).toEqual([]);
  });
});
