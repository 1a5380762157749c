// Uses a running release as its users would, and records the ids, keys and answers they would keep.
import { createHash } from 'node:crypto';
import sharp from 'sharp';
import type { DashStandIn } from '../../../sandbox/dash/index.js';
import type { Collector } from '../../safety/collector.js';
import { type Client, eventually } from '../../support/client.js';
import { TRIANGLE_OBJ } from '../../support/triangle.js';
import { createSite, idOf } from '../../support/world.js';
import { FIRST_TOKEN, saveLibrary } from './library.js';

export type Notes = Awaited<ReturnType<typeof populate>>;

/**
 * Two faces that bend so little that the default crease angle smooths them, and one of 0 does not.
 */
const faces = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0.5 -1 0.3\nf 1 2 3\nf 2 1 4\n';
const objWith = (library: string) => `mtllib ${library}\nusemtl paint\n${faces}`;
const MTL = 'newmtl paint\nKd 0.8 0.1 0.1\n';

const FILE = `id name kind size mediaType checksum createdAt isOutdated
  companions { id name size } derivedFrom { id } asset { id }`;
const VIEW = `{
  viewer { id name scopes sites { id } }
  sites { nodes { id name projects { nodes { id } } } }
  projects { nodes { id name externalId } }
  assets { totalCount nodes { id name kind path createdAt currentFile { id } } }
  found: assets(filter: { search: "villa" }) { nodes { id } }
  files(first: 50) { totalCount nodes { ${FILE} } }
  usage(groupBy: [KIND]) { kind fileCount size }
}`;
const ADMINISTRATION = `{
  apiKeys { nodes { id name scopes createdAt revokedAt sites { id } } }
  webhooks { nodes { id events deliveries { nodes { id event status payload } } } }
  auditLog(first: 50) { totalCount nodes { id at callerId callerName operation subject resultIds } }
}`;
const JOB = `query ($id: ID!) { job(id: $id) { operation status queuedAt finishedAt
  error { code message } warnings { code message } inputFile { id } file { id } mesh { triangleCount } } }`;

export const sha256 = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');

export async function seedDash({ state }: DashStandIn) {
  state.tokens.refreshTokens.set(FIRST_TOKEN, state.admin.id);
  const [mill, tower] = ['Mill', 'Tower'].map((name) => [state.addFolder(name)]);
  const image = sharp({ create: { width: 2, height: 2, channels: 3, background: '#a52' } });
  const data = await image.png().toBuffer();
  state.addAsset({ folderIds: mill, name: 'casa.obj', title: 'Villa', data: objWith('casa.mtl') });
  state.addAsset({ folderIds: mill, name: 'casa.mtl', data: MTL });
  state.addAsset({ folderIds: mill, name: 'brick.png', mediaType: 'image/png', data });
  state.addAsset({ folderIds: tower, name: 'tower.obj', data: TRIANGLE_OBJ });
}

export async function populate(admin: Client, dash: DashStandIn, receiver: Collector) {
  await admin.sync('brand');
  const projectId = await idOf(admin, 'projects', 'Mill');
  const siteId = await createSite(admin, 'The mill', ['Mill']);
  const partner = await admin.withNewKey(['READ', 'CONVERT', 'WRITE'], [siteId]);
  const revoked = await admin.withNewKey(['READ']);
  await admin.mutate('revokeApiKey', { id: revoked.id });

  const jobIds: string[] = [];
  async function run(mutation: string, input: object, status = 'SUCCEEDED') {
    const selection = 'job { id status error { message } file { id } }';
    const payload = await partner.mutate(mutation, { ...input, waitSeconds: 60 }, selection);
    if (payload.job?.status !== status) throw new Error(`${mutation}: ${JSON.stringify(payload)}`);
    jobIds.push(payload.job.id);
    return payload.job.file?.id as string;
  }
  const convert = (fileId: string, format: string, more = {}) =>
    run('convertMesh', { fileId, format, ...more });

  const [vendorModel, vendorLibrary, vendorImage, otherSitesModel] = await Promise.all(
    ['casa.obj', 'casa.mtl', 'brick.png', 'tower.obj'].map((name) => idOf(admin, 'files', name)),
  );
  const upload = await partner.upload('chair.obj', objWith('chair.mtl'));
  const uploadedLibrary = await partner.upload('chair.mtl', MTL);
  const input = { fileId: upload, format: 'GLB', companionFileIds: [uploadedLibrary] };
  const repeatable = { ...input, idempotencyKey: 'chair-1' };
  const result = await run('convertMesh', repeatable);
  const repeatableJobId = jobIds[0];
  const resultWithCompanions = await convert(result, 'OBJ');
  const plainUpload = await partner.upload('fold.obj', faces);
  const options = { normals: 'SMOOTH', creaseAngle: 0 };
  const creasedResult = await convert(plainUpload, 'GLB', { options });
  const resultOfVendorModel = await convert(vendorModel, 'GLB');
  const builtWithVendorImage = await run('buildMesh', {
    name: 'wall',
    format: 'GLB',
    materials: [{ key: 'brick', pbr: { baseColorTexture: { fileId: vendorImage } } }],
    meshes: [{ key: 'wall', box: { width: 1, height: 1, depth: 1 }, materialKeys: ['brick'] }],
    nodes: [{ meshKeys: ['wall'] }],
  });
  const broken = await partner.upload('broken.obj', 'v 0 0 0\nf 1 2 3\n');
  await run('convertMesh', { fileId: broken, format: 'GLB' }, 'FAILED');

  const { changes } = await partner.data('{ changes(first: 250) { pageInfo { endCursor } } }');
  const hook = { url: receiver.url, events: ['JOB_FINISHED'] };
  const { secret: webhookSecret } = await admin.mutate('createWebhook', hook, 'secret');
  const copy = await run('copyFile', { fileId: resultOfVendorModel, projectId, path: ['Web'] });
  await partner.mutate('deleteFile', { id: broken });
  await eventually(async () =>
    JSON.stringify(await admin.data(ADMINISTRATION)).includes('DELIVERED'),
  );

  const files = {
    ...{ vendorModel, vendorLibrary, vendorImage, upload, uploadedLibrary, plainUpload, copy },
    ...{ result, resultWithCompanions, creasedResult, resultOfVendorModel, builtWithVendorImage },
  };
  const checksums: Record<string, string> = {};
  for (const id of Object.values(files)) checksums[id] = sha256(await partner.download(id));

  // This one is still waiting for its model when the release is stopped.
  const held = dash.storage.switches.hold({ times: Infinity });
  const last = { fileId: vendorModel, format: 'PLY', waitSeconds: 0 };
  const { job: unfinished } = await partner.mutate('convertMesh', last, 'job { id }');
  await held.reached;

  const ask = async (client: Client, query: string, variables?: object) => {
    return { key: client.key!, query, variables, data: await client.data(query, variables) };
  };
  const page = `query ($after: String) { files(first: 3, after: $after, orderBy: { field: NAME }) {
    nodes { id name } pageInfo { hasNextPage endCursor } } }`;
  const { endCursor } = (await partner.data(page)).files.pageInfo;
  return {
    adminKey: admin.key!,
    partnerKey: partner.key!,
    revokedKey: revoked.key!,
    webhookSecret: webhookSecret as string,
    siteId,
    projectId,
    files: { ...files, otherSitesModel, deleted: broken },
    checksums,
    changesCursor: changes.pageInfo.endCursor as string,
    repeatable: { input: repeatable, jobId: repeatableJobId },
    unfinishedJobId: unfinished.id as string,
    /** Operations, and what the release answered. */
    answers: {
      catalog: [await ask(admin, VIEW), await ask(partner, VIEW)],
      administration: [await ask(admin, ADMINISTRATION)],
      jobs: await Promise.all(jobIds.map((id) => ask(partner, JOB, { id }))),
      nextPage: [await ask(partner, page, { after: endCursor })],
    },
    library: await saveLibrary(dash),
  };
}
