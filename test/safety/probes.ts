import type { Tenant } from './tenants.js';

type Probe = (ours: Tenant) => {
  /** Arguments that pass every check, so that only the slot under test decides the answer. */
  args?: object;
  /** The type that an argument named just `id` or `ids` refers to. */
  id?: string;
};

const plain: Probe = () => ({});
const byId =
  (id: string): Probe =>
  () => ({ id });
const onModel =
  (more = {}): Probe =>
  (ours) => ({ args: { input: { fileId: ours.upload, ...more } } });

/**
 * Each root field that a key limited to sites may call. One that is missing here fails the suite.
 */
export const probes: Record<string, Probe> = {
  viewer: plain,
  sources: plain,
  meshFormats: plain,
  sites: plain,
  projects: plain,
  assets: plain,
  files: plain,
  scenes: plain,
  jobs: plain,
  changes: plain,
  changed: plain,
  usage: () => ({ args: { groupBy: ['SITE', 'PROJECT', 'VENDOR', 'SOURCE', 'KIND'] } }),
  usageHistory: () => ({
    args: { period: 'MONTH', groupBy: ['SITE', 'PROJECT', 'VENDOR', 'SOURCE', 'KIND'] },
  }),
  activity: () => ({ args: { period: 'MONTH' } }),
  node: byId('Node'),
  nodes: byId('Node'),
  site: byId('Site'),
  project: byId('Project'),
  asset: byId('Asset'),
  file: byId('File'),
  scene: byId('Scene'),
  issue: byId('Issue'),
  issues: plain,
  issueCounts: () => ({ args: { groupBy: ['SITE', 'PROJECT', 'STATUS', 'ASSIGNEE'] } }),
  job: byId('Job'),
  jobUpdated: byId('Job'),

  rotateApiKey: byId('ApiKey'),
  webhooks: plain,
  createWebhook: ({ hookUrl }) => ({ args: { input: { url: hookUrl, events: ['JOB_FINISHED'] } } }),
  enableWebhook: byId('Webhook'),
  deleteWebhook: byId('Webhook'),
  redeliverWebhook: plain,

  cancelJob: byId('Job'),
  retryJob: byId('Job'),
  renameAsset: byId('Asset'),
  moveAsset: ({ ids }) => ({ id: 'Asset', args: { input: { id: ids.Asset[0], path: ['Moved'] } } }),
  deleteAsset: byId('Asset'),
  deleteFile: byId('File'),
  createUpload: plain,
  createFile: plain,
  triangulatePolygons: plain,
  exportScene: plain,
  createArchive: plain,
  createProject: ({ siteId }) => ({ args: { input: { source: 'ar', name: 'Annex', siteId } } }),
  copyFile: (ours) => onModel({ projectId: ours.dashProject })(ours),
  refreshCopy: onModel(),
  publishScene: (ours) => onModel({ projectId: ours.tour, name: 'annex' })(ours),
  createIssue: ({ ids }) => ({
    args: { input: { projectId: ids.Project[0], title: 'Leak', position: [0, 0, 0] } },
  }),
  updateIssue: byId('Issue'),
  addIssueComment: byId('Issue'),
  shapesparkValidateExtras: onModel(),
  inspectMesh: onModel(),
  renderThumbnail: onModel(),
  convertMesh: onModel({ format: 'GLB' }),
  convertMeshes: ({ upload }) => ({ args: { input: { fileIds: [upload], format: 'GLB' } } }),
  buildMesh: () => ({
    args: {
      input: { name: 'Box', format: 'GLB', meshes: [{ box: {} }], materials: [{ key: 'paint' }] },
    },
  }),
};

/** Maps the end of a slot's name to the type that the slot refers to. */
export const slotKinds: [RegExp, string][] = [
  [/fileIds?$/i, 'File'],
  [/^projectIds?$/, 'Project'],
  [/^assetId$/, 'Asset'],
  [/^sceneId$/, 'Scene'],
  [/^elementGlobalIds$/, 'element'],
  [/^siteIds?$/, 'Site'],
  [/^callerIds$/, 'ApiKey'],
  [/^deliveryId$/, 'WebhookDelivery'],
  [/^sources?$/, 'source'],
  [/^search$/, 'search'],
  [/^externalIds$/, 'externalId'],
];
