import sharp from 'sharp';
import { World } from './world.js';

async function pictureAt(url: string) {
  const { format, width, height } = await sharp(
    Buffer.from(await (await fetch(url)).arrayBuffer()),
  ).metadata();
  return { format, width, height };
}

describe('sharing', () => {
  const world = new World();
  const imageId = () => world.state.assetNamed('alder-mill-cutaway.jpg').id;
  const presetId = (name: string) =>
    [...world.state.presets.values()].find((preset) => preset.name === name)!.id;
  const portalNamed = (name: string) =>
    [...world.state.portals.values()].find((portal) => portal.name.includes(name))!;

  it('reads presets however they spell a media type, and filters them', async () => {
    const { all, some } = await world.read(`
      all: presets { nodes { candidates { mediaTypes isTransparent steps { type mediaType } } } }
      some: presets(assetIds: ["${imageId()}"], withStep: CONVERT, withoutStep: CROP) { nodes { name } }`);

    expect(all.nodes.map(({ candidates }) => candidates[0])).toEqual(
      ['RESIZE', 'RESIZE', 'CROP'].map((type) => ({
        mediaTypes: ['image/*'],
        isTransparent: true,
        steps: [
          { type, mediaType: null },
          { type: 'CONVERT', mediaType: 'image/png' },
        ],
      })),
    );
    expect(some.nodes).toEqual([{ name: 'Small' }, { name: 'Large' }]);
  });

  it('downloads transformed files and a zip, reports the item that failed, and stores no signed URL', async () => {
    const text = world.state.assetNamed('House style.txt').id;
    const steps = [
      { crop: { x: 0, y: 0, width: 200, height: 100 } },
      { resize: { width: 50, height: 50 } },
      { convertTo: 'image/webp' },
    ];
    const input = {
      items: [{ assetId: text }, { assetId: imageId() }],
      transformation: { candidates: [{ mediaTypes: ['image/*'], isTransparent: false, steps }] },
      zip: true,
    };

    const job = await world.job(
      'dashDownloadAssets',
      input,
      'dash { downloads { assetId url } zipUrl failures { assetId reason } }',
    );

    expect(job.dash).toMatchObject({
      downloads: [{ assetId: imageId() }],
      failures: [{ assetId: text, reason: 'NO_MATCHING_TRANSFORMATION' }],
    });
    expect(await pictureAt(job.dash.downloads[0].url)).toEqual({
      format: 'webp',
      width: 50,
      height: 25,
    });
    expect(await (await fetch(job.dash.zipUrl)).text()).toMatch(/^PK/);
    const rows = await world.gateway.gateway.platform.db.read
      .selectFrom('jobs')
      .selectAll()
      .execute();
    expect(JSON.stringify(rows)).not.toContain('signature=');
  });

  it('searches and counts download events', async () => {
    const criterion = {
      and: [
        { not: { equals: { field: 'DOWNLOAD_TYPE', value: 'CUSTOM' } } },
        { between: { from: '2025-01-01T00:00:00Z' } },
      ],
    };
    const { dash } = await world.gateway.data(
      `query ($criterion: DashDownloadEventCriterionInput) { dash { downloadEvents(criterion: $criterion, direction: ASC, first: 1) {
        totalCount nodes { user { name } preset { name } asset { currentFile { fileType } } } aggregations(by: [USER_TYPE]) { buckets { key count } } } } }`,
      { criterion },
    );

    const count = world.state.downloadEvents.filter(
      ({ downloadType }) => downloadType === 'PRESET',
    ).length;
    expect(dash.downloadEvents).toEqual({
      totalCount: count,
      nodes: [
        {
          user: { name: 'Site Photographer' },
          preset: { name: 'Small' },
          asset: { currentFile: { fileType: 'IMAGE' } },
        },
      ],
      aggregations: [{ buckets: [{ key: 'ACCOUNT_USER', count }] }],
    });
  });

  it('saves a crop area, publishes a link with its preset, and revokes it', async () => {
    const [assetId, preset] = [imageId(), presetId('Square crop')];
    const area = {
      assetId,
      presetId: preset,
      cropParameters: { x: 1, y: 2, width: 30, height: 30 },
      previewUri: 'AAAA',
    };
    const { cropAreaId } = (
      await world.write('dashCreateCropArea', area, 'cropArea { cropAreaId }')
    ).cropArea;
    await world.write('dashUpdateCropArea', {
      cropAreaId,
      cropParameters: { x: 0, y: 0, width: 40, height: 20 },
    });
    expect(
      (
        await world.read(
          `asset(assetId: "${assetId}") { cropAreas { previewUri preset { name } asset { assetId } } }`,
        )
      ).asset.cropAreas,
    ).toEqual([{ previewUri: 'AAAA', preset: { name: 'Square crop' }, asset: { assetId } }]);

    const job = await world.job(
      'dashCreateEmbeddableLinks',
      { items: [{ assetId }], transformation: { presetId: preset } },
      'dash { embeddableLinks { linkId url preset { name } asset { assetId } } }',
    );
    const [{ linkId, url, ...link }] = job.dash.embeddableLinks;
    expect(link).toEqual({ preset: { name: 'Square crop' }, asset: { assetId } });
    expect(await pictureAt(url)).toEqual({ format: 'jpeg', width: 40, height: 20 });

    await world.write('dashRevokeEmbeddableLink', { linkId });
    await world.write('dashDeleteCropArea', { cropAreaId });
    expect((await fetch(url)).status).toBe(404);
    expect(
      await world.read(
        `embeddableLinks { nodes { status } } cropArea(cropAreaId: "${cropAreaId}") { assetId }`,
      ),
    ).toEqual({
      embeddableLinks: { nodes: [{ status: 'REVOKED' }] },
      cropArea: null,
    });
  });

  it('does not make links twice unasked when an answer is lost', async () => {
    world.dash.switches.fail({ path: '/embeddable-link-batch-jobs', when: 'after' });
    const { id } = await world.job('dashCreateEmbeddableLinks', {
      items: [{ assetId: imageId() }],
    });

    expect((await world.job('retryJob', { id })).error.code).toBe('OUTCOME_UNKNOWN');
    expect(world.calls('/embeddable-link-batch-jobs')).toHaveLength(1);
    expect((await world.job('retryJob', { id })).status).toBe('SUCCEEDED');
  });

  it.each([
    ['501 items', { items: Array(501).fill({ assetId: 'a' }) }, 'items'],
    [
      'a preset and candidates',
      { transformation: { presetId: 'p', candidates: [{ steps: [] }] } },
      'transformation',
    ],
    [
      'a step that does nothing',
      { transformation: { candidates: [{ steps: [{}] }] } },
      'transformation.candidates.0.steps.0',
    ],
    [
      'an extension for a media type',
      { transformation: { candidates: [{ steps: [{ convertTo: 'png' }] }] } },
      'transformation.candidates.0.steps.0.convertTo',
    ],
  ])('refuses links with %s before any call', async (_, input, field) => {
    const { userErrors } = await world.gateway.mutate('dashCreateEmbeddableLinks', {
      items: [{ assetId: 'a' }],
      ...input,
    });

    expect(userErrors).toMatchObject([{ field: field.split('.') }]);
    expect(world.calls()).toEqual([]);
  });

  it('makes and renames a collection, and finds the assets of one by searching', async () => {
    const { collectionId } = (
      await world.write('dashCreateCollection', { name: 'Tender' }, 'collection { collectionId }')
    ).collection;
    await world.write('dashUpdateCollection', { collectionId, name: 'Tender pack' });
    const marketing = [...world.state.users.keys()][2];

    const { collection, collections } =
      await world.read(`collection(collectionId: "${collectionId}") { name share { shareId } }
      collections(userId: "${marketing}") { nodes { collaborators { name } share { slug } assets { totalCount } } }`);

    expect(collection).toEqual({ name: 'Tender pack', share: null });
    expect(collections.nodes).toEqual([
      {
        collaborators: [{ name: 'Studio Admin' }, { name: 'Marketing Desk' }],
        share: { slug: 'K7PQ2/press-kit' },
        assets: {
          totalCount: world.state.assets.list().filter(({ files }) => files.at(-1)?.picture).length,
        },
      },
    ]);
  });

  it('reads a collection that has `createdBy` and no permitted actions', async () => {
    world.state.variantShapes = true;
    const { collections } = await world.read(
      'collections(first: 1) { nodes { createdBy { name } collaborators { name } permittedActions { action } } }',
    );

    expect(collections.nodes).toEqual([
      { createdBy: { name: 'Studio Admin' }, collaborators: null, permittedActions: [] },
    ]);
  });

  it('changes only the given parts of a portal, and clears its passcode only with null', async () => {
    const PORTAL =
      'portal { portalId name slug passcode welcomeMessage { title body } folders { optionId } }';
    const input = {
      name: 'Tenants',
      slug: 'tenants',
      folderIds: [world.folderId],
      passcode: 'open sesame',
      welcomeMessage: { title: 'Hello', body: 'Come in.' },
    };
    const { portalId } = (await world.write('dashCreatePortal', input, PORTAL)).portal;
    const update = async (changes: object) =>
      (await world.write('dashUpdatePortal', { portalId, ...changes }, PORTAL)).portal;

    expect(await update({ slug: 'residents', welcomeMessage: { title: 'Welcome' } })).toEqual({
      portalId,
      name: 'Tenants',
      slug: 'residents',
      passcode: 'open sesame',
      welcomeMessage: { title: 'Welcome', body: 'Come in.' },
      folders: [{ optionId: world.folderId }],
    });
    expect((await update({ passcode: null })).passcode).toBeNull();

    await world.write('dashDeletePortal', { portalId });
    expect(await world.read(`portal(portalId: "${portalId}") { name }`)).toEqual({ portal: null });
  });

  it.each([
    ['dashUpdatePortal', { portalId: 'p' }, 'name'],
    ['dashUpdateField', { fieldId: 'f' }, 'isBrowsable'],
    ['dashUpdateSavedSearch', { savedSearchId: 's' }, 'name'],
    ['dashUpdateCropArea', { cropAreaId: 'c' }, 'cropParameters'],
    ['dashUpdateIntegrationSettings', {}, 'allowedLogoutUrls'],
  ])('%s refuses a null that Dash would pass over', async (name, target, key) => {
    const { userErrors } = await world.gateway.mutate(name, { ...target, [key]: null });

    const message = `${key}: It cannot be cleared. Leave it out to keep it.`;
    expect(userErrors).toEqual([{ code: 'INVALID_INPUT', field: [key], message }]);
    expect(world.calls()).toEqual([]);
  });

  it('sends an email once, even when the answer is lost', async () => {
    const input = { portalId: portalNamed('Press').id, email: 'desk@example.com' };
    expect(await world.write('dashSendPortalEmail', input, 'sentTo')).toEqual({
      sentTo: input.email,
    });
    world.dash.switches.fail({ path: '/portal-emails', when: 'after' });

    await expect(world.gateway.mutate('dashSendPortalEmail', input)).rejects.toThrow(
      'SOURCE_UNAVAILABLE',
    );
    expect(world.state.emails.filter(({ to }) => to === input.email)).toHaveLength(2);
  });

  it("gets a visitor's token with the passcode, and does not refresh ours over a wrong one", async () => {
    const { id: portalId, passcode } = portalNamed('client');
    const tokenFor = (code: string | null) =>
      world.gateway.mutate('dashCreatePortalToken', { portalId, passcode: code }, 'accessToken');

    expect(world.state.tokens.subjectOf((await tokenFor(passcode)).accessToken)).toBe(portalId);
    expect((await tokenFor('guess')).userErrors).toMatchObject([{ code: 'WRONG_PASSCODE' }]);
    expect((await tokenFor('two\nlines')).userErrors).toMatchObject([{ code: 'INVALID_INPUT' }]);
    expect(world.dash.login.requests.count()).toBe(0);
  });

  it('keeps secrets from every key but an admin, and out of the log', async () => {
    const key = await world.gateway.withNewKey(['VENDOR_READ', 'VENDOR_WRITE']);
    const portalId = portalNamed('client').id;

    const { data, errors } = await key.query(
      '{ dash { portals(first: 1) { nodes { hasPasscode passcode } } integrationSettings { clientId clientSecret } } }',
    );

    expect(data.dash).toEqual({
      portals: { nodes: [{ hasPasscode: true, passcode: null }] },
      integrationSettings: { clientId: 'sandbox-dash-client', clientSecret: null },
    });
    expect(errors!.map(({ extensions }) => extensions.code)).toEqual(['FORBIDDEN', 'FORBIDDEN']);
    for (const [name, input] of Object.entries({
      dashCreatePortalToken: { portalId },
      dashUpdatePortal: { portalId, passcode: null },
      dashCreatePortal: { name: 'a', slug: 'a', folderIds: [], passcode: 'a' },
      dashCreateUser: { email: 'a@example.com', isAdmin: true },
      dashUpdateIntegrationSettings: {},
    })) {
      await expect(key.mutate(name, input)).rejects.toThrow('FORBIDDEN');
    }
    expect(world.gateway.logs.join()).not.toMatch(
      /topping-out|open sesame|sandbox-dash-secret|signature=/,
    );
  });
});
