import { sql } from 'kysely';
import { AssetLifecycle } from '../../platform/index/items.js';
import { buildings } from '../../sandbox/buildings/index.js';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { type Client, eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { type Receiver, register, startReceiver } from '../support/receiver.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { createSite, idOf, walk } from '../support/world.js';

export const siteScopes = ['READ', 'CONVERT', 'WRITE', 'ISSUES_READ', 'ISSUES_WRITE', 'WEBHOOKS'];
const lifecycles = Object.values(AssetLifecycle);

/**
 * Two sites on one gateway, each with its own key. Harbour Point's key is the one under test, and
 * everything that it must not see has "alder" in its name.
 */
export class Tenants {
  sandbox!: Sandbox;
  admin!: TestGateway;
  ours!: Tenant;
  theirs!: Tenant;
  /** Every id that the key may not see. */
  hiddenIds: string[] = [];
  private receiver!: Receiver;

  async start() {
    const pair = buildings.slice(0, 2);
    this.sandbox = await startSandbox({ buildings: pair });
    for (const { key, name } of pair) {
      const { state, projectIds } = this.sandbox.cintoo;
      const [{ fields }] = state.project(projectIds[key]).annotations;
      Object.assign(fields, { title: `${name} duct`, modelElementGUIDs: [`${key}-slab`] });
    }
    const { sources } = this.sandbox;
    const limits = { cost: 1e12, costPerMinute: 1e15, fields: 10_000 };
    const webhooks = { allowedNetworks: ['127.0.0.1/32'] };
    const config = { sources: { ...sources, 'alder-ar': sources.ar }, limits, webhooks };
    this.receiver = await startReceiver();
    this.admin = await startGateway({ config });
    [this.ours, this.theirs] = [await this.createTenant(0), await this.createTenant(1)];

    const mine = new Set([...this.ours.itemIds, ...this.ours.ids.File]);
    const { nodes } = (await this.admin.data('{ changes(first: 250) { nodes { nodeId } } }'))
      .changes;
    const all = await this.admin.data('{ sources { id name } }');
    this.theirs.ids.Source = [all.sources.find(({ name }: any) => name === 'alder-ar').id];
    this.ours.ids.Source = [all.sources[0].id];
    this.hiddenIds = [
      ...nodes.map(({ nodeId }: any) => nodeId).filter((id: string) => !mine.has(id)),
      ...Object.values(this.theirs.ids).flat(),
      this.theirs.key.id,
    ];
  }

  async close() {
    await this.admin.close();
    await this.sandbox.close();
    this.receiver.close();
  }

  /** Lists the other site's names and ids that appear in an answer. */
  leaksIn(answer: unknown) {
    const text = JSON.stringify(answer);
    // Cursors and signatures are random enough to spell the word now and then.
    const words = text.replace(/[\w-]{24,}/g, '').match(/.{0,30}\balder\b.{0,30}/gi) ?? [];
    return [...words, ...this.hiddenIds.filter((id) => text.includes(id))];
  }

  /** Runs `work`, and fails if any vendor was called or any table but the audit log changed. */
  async expectNoEffect(work: () => Promise<void>) {
    const before = await this.snapshot();
    await work();
    expect(await this.snapshot()).toEqual(before);
  }

  private async snapshot() {
    const { cintoo, rex, dash, shapespark } = this.sandbox;
    const hosts = [cintoo, rex, dash, shapespark].flatMap((vendor) => [vendor, vendor.storage]);
    const calls = [...hosts, dash.login, dash.media].map(({ requests }) => requests.total);
    const { read } = this.admin.gateway.platform.db;
    const tables: Record<string, string> = {};
    for (const { name } of await read.introspection.getTables()) {
      // Every request is counted, and the clock decides when usage is recorded.
      if (/^(audit_entries|item_words|key_uses|usage_)|activity/.test(name)) continue;
      const { rows } = await sql`select * from ${sql.table(name)}`.execute(read);
      // A job's end is announced to webhooks a moment after it has been answered.
      tables[name] = JSON.stringify(rows, (key, value) => (key === 'announced' ? 0 : value));
    }
    return { calls, tables };
  }

  private async createTenant(index: number): Promise<Tenant> {
    const { admin } = this;
    const { name, key: slug } = buildings[index];
    const linked = await Promise.all(
      this.sandbox.buildings[index].projects.map(async ({ source, externalId }) => {
        const filter = { sources: [source], externalIds: [externalId] };
        return (await walk(admin, 'projects', { filter }))[0].id as string;
      }),
    );
    const siteId = await createSite(admin, name, []);
    await admin.mutate('linkToSite', { siteId, projectIds: linked });
    const inSite = async (list: 'assets' | 'files' | 'scenes', more = {}) =>
      (await walk(admin, list, { filter: { projectIds: linked, ...more } })).map(({ id }) => id);
    const [assets, files, scenes] = [
      await inSite('assets', { lifecycles }),
      await inSite('files', { lifecycles }),
      await inSite('scenes'),
    ];

    const { site } = await admin.data(`{ site(id: "${siteId}") { issues { nodes { id } } } }`);
    const issues: string[] = site.issues.nodes.map(({ id }: any) => id);

    const key = await admin.withNewKey(siteScopes, [siteId]);
    const model = await idOf(admin, 'files', `${slug}.glb`, { projectIds: linked });
    const upload = await key.upload(`${slug}-upload.obj`, TRIANGLE_OBJ);
    const endpoint = this.receiver.endpoint(() => ({ status: 410 }));
    const hook = await register(key, endpoint, { events: ['JOB_FINISHED'] });
    const input = { fileId: upload, format: 'GLB', waitSeconds: 60 };
    const { job } = await key.mutate('convertMesh', input, 'job { id file { id } }');
    // Its receiver's answer turns the webhook off, so that it writes nothing while a test looks.
    await eventually(async () => (await hook.read()).disabledReason);
    const [, , dashProject, tour] = linked;
    return {
      key,
      siteId,
      dashProject,
      tour,
      ifc: await idOf(admin, 'files', `${slug}.ifc`, { projectIds: linked.slice(0, 1) }),
      upload,
      hookUrl: endpoint.url,
      itemIds: [...linked, ...assets, ...files, ...scenes, ...issues],
      ids: {
        Project: linked,
        Asset: (await inSite('assets', { sources: ['brand'] })).slice(0, 1),
        Scene: (await inSite('scenes', { sources: ['ar'] })).slice(0, 1),
        Issue: issues,
        File: [model, upload, job.file.id],
        Job: [job.id],
        Site: [siteId],
        ApiKey: [key.id],
        Webhook: [hook.id],
        WebhookDelivery: [endpoint.posts[0].id],
      },
    };
  }
}

export interface Tenant {
  key: Client & { id: string };
  siteId: string;
  dashProject: string;
  tour: string;
  ifc: string;
  upload: string;
  hookUrl: string;
  /** The ids of everything that the vendors hold for the site. */
  itemIds: string[];
  /** A few ids of each type. The files are a vendor's model, an upload and a result. */
  ids: Record<string, string[]>;
}

export function useTenants() {
  const tenants = new Tenants();
  beforeAll(() => tenants.start(), 120_000);
  afterAll(() => tenants.close());
  return tenants;
}
