import { execute, getNamedType, isObjectType, parse } from 'graphql';
import { subgraphs } from '../../gateway/subgraphs.js';
import { type Caller, Scope, unlimitedScopes } from '../../platform/access/caller.js';
import { Context } from '../../platform/graph/index.js';
import { scopesOf } from '../../platform/graph/scopes.js';
import type { Answer, Client } from '../support/client.js';
import { subscribe } from '../support/streams.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { walk } from '../support/world.js';
import { probes, slotKinds } from './probes.js';
import {
  entities,
  entityNames,
  isVendors,
  requiredValuesOf,
  operationOf,
  pathOf,
  type RootField,
  rootFields,
  schema,
  selectionOf,
  type Slot,
  slotsIn,
  withSlot,
} from './schema-walk.js';
import { siteScopes, useTenants } from './tenants.js';

const openToSites = rootFields.filter(({ scopes }) => scopes.some((s) => siteScopes.includes(s)));
const belowAdmin: string[] = Object.values(Scope).filter((scope) => scope !== 'ADMIN');

async function ask(client: Client, root: RootField, args: object, selection?: string) {
  const operation = operationOf(root, selection);
  if (root.kind !== 'subscription') return client.query(operation, args);
  const stream = subscribe(client, 'SSE', operation, { ...args });
  return stream.next().finally(stream.close);
}

function codesIn({ errors = [] }: Answer) {
  return [...new Set(errors.map(({ extensions }) => extensions.code))];
}

/** An answer without what differs between any two: the request's id, the key's use and its cursors. */
function gistOf({ data, errors }: Answer, asked = '') {
  const text = JSON.stringify({ data, errors }, (key, value) =>
    /^(requestId|syncedAt|downloadUrlExpiresAt|lastUsedAt|requestCount|cost)$|ursor$/.test(key)
      ? undefined
      : value,
  );
  // A signed URL changes on the hour.
  const settled = text.replace(/(\/(?:files|thumbnails)\/[\w-]+)\.[^/]+/g, '$1');
  return JSON.parse(asked ? settled.replaceAll(asked, '?') : settled);
}

function objectsIn(value: any): any[] {
  if (typeof value !== 'object' || value === null) return [];
  return [value, ...Object.values(value).flatMap(objectsIn)];
}

describe('isolation', () => {
  const tenants = useTenants();
  const wholly = (root: RootField) => selectionOf(getNamedType(root.field.type));

  function argsOf({ name, field }: RootField) {
    const page = field.args.some((arg) => arg.name === 'first') && { first: 250 };
    return { ...requiredValuesOf(field.args), ...page, ...probes[name](tenants.ours).args };
  }

  /** For a slot: something of the key's own, some of the other site's, and something that is nowhere. */
  function valuesFor(name: string, slot: Slot) {
    const { ours, theirs, sandbox } = tenants;
    const last = slot.at(-1)!.name;
    const kind = /^ids?$/.test(last)
      ? probes[name](ours).id
      : slotKinds.find(([pattern]) => pattern.test(last))?.[1];
    if (!kind) throw new Error(`Say what ${name}(${pathOf(slot)}) stands for, in probes.ts.`);
    if (kind === 'source') return { own: 'ar', foreign: ['alder-ar'], unknown: 'nowhere' };
    if (kind === 'search') return { own: 'harbour', foreign: ['alder'], unknown: 'nowhere' };
    if (kind === 'element')
      return { own: 'harbour-point-slab', foreign: ['alder-mill-slab'], unknown: 'nowhere' };
    if (kind === 'externalId') {
      const [[own], foreign] = sandbox.buildings.map(({ projects }) =>
        projects.map((it) => it.externalId),
      );
      return { own, foreign, unknown: 'nowhere' };
    }
    const kinds = kind === 'Node' ? entityNames : [kind];
    const foreign = kinds.flatMap((each) => theirs.ids[each]);
    return {
      own: ours.ids[kinds[0]][0],
      foreign,
      unknown: foreign[0].slice(0, 4) + 'x'.repeat(20),
    };
  }

  function contextOf(caller: Caller) {
    const request = { id: 'test', caller, origin: '', signal: new AbortController().signal };
    return new Context(tenants.admin.gateway.platform, request);
  }

  const callerOf = ({ key }: Client) =>
    tenants.admin.gateway.platform.callers.authenticate(`Bearer ${key}`);

  describe('every root field', () => {
    it('refuses a request with no key', () =>
      tenants.expectNoEffect(async () => {
        for (const root of rootFields) {
          const accept = root.kind === 'subscription' ? 'text/event-stream' : 'application/json';
          const args = requiredValuesOf(root.field.args);
          const answer = await tenants.admin.as(null).post(operationOf(root), args, { accept });
          const { data, errors } = JSON.parse(await answer.text());
          expect([root.name, answer.status, data, errors[0].extensions.code]).toEqual([
            root.name,
            401,
            undefined,
            'UNAUTHENTICATED',
          ]);
        }
      }));

    it("refuses a key that has every scope but the field's", async () => {
      const keys = new Map<string, Client>();
      const lacking = ({ scopes }: RootField) =>
        belowAdmin.filter((scope) => !scopes.includes(scope));
      const closed = rootFields.filter((root) => lacking(root).length > 0);
      for (const scopes of closed.map(lacking)) {
        if (!keys.has(scopes.join()))
          keys.set(scopes.join(), await tenants.admin.withNewKey(scopes));
      }

      await tenants.expectNoEffect(async () => {
        for (const root of closed) {
          const answer = await ask(
            keys.get(lacking(root).join())!,
            root,
            requiredValuesOf(root.field.args),
          );
          expect([root.name, answer.data?.it ?? null, codesIn(answer)]).toEqual([
            root.name,
            null,
            ['FORBIDDEN'],
          ]);
        }
      });
    });

    it('is closed to a key that is limited to sites, or else has a probe', async () => {
      expect(openToSites.map(({ name }) => name).sort()).toEqual(Object.keys(probes).sort());

      await tenants.expectNoEffect(async () => {
        for (const root of rootFields.filter((each) => !openToSites.includes(each))) {
          const answer = await ask(tenants.ours.key, root, requiredValuesOf(root.field.args));
          expect([root.name, answer.data?.it ?? null, codesIn(answer)]).toEqual([
            root.name,
            null,
            ['FORBIDDEN'],
          ]);
        }
      });
    });

    it('that is a mutation is closed to the scopes that only read, but for their own jobs and secret', () => {
      const open = rootFields.filter(
        ({ kind, scopes }) => kind === 'mutation' && /READ/.test(scopes.join()),
      );
      expect(open.map(({ name }) => name).sort()).toEqual([
        'cancelJob',
        'retryJob',
        'rotateApiKey',
      ]);
    });

    it('shows a key without READ nothing that it did not make', async () => {
      const key = await tenants.admin.withNewKey(belowAdmin.filter((scope) => !/READ/.test(scope)));
      const { ids, itemIds } = tenants.ours;
      const queries = openToSites.filter(({ kind }) => kind === 'query');
      for (const root of queries) {
        const id = ids[probes[root.name](tenants.ours).id ?? '']?.[0];
        const answer = await ask(
          key,
          root,
          { ...argsOf(root), id: id ?? itemIds[0] },
          wholly(root),
        );
        expect([root.name, JSON.stringify(answer).match(/"(?!key)[a-z]{3}_[\w-]{20}"/g)]).toEqual([
          root.name,
          null,
        ]);
      }
    });
  });

  describe('every other field that declares a scope', () => {
    it('refuses a caller that has every scope but that', async () => {
      const caller = await callerOf(tenants.admin);
      const tried: string[] = [];
      for (const { schema: served, declared } of subgraphs) {
        for (const type of Object.values(declared.getTypeMap()).filter(isObjectType)) {
          if (/^(Query|Mutation|Subscription)$/.test(type.name)) continue;
          for (const { name, extensions } of Object.values(type.getFields())) {
            const needed: string[] | undefined = scopesOf(extensions);
            if (!needed) continue;
            const scopes = belowAdmin.filter((scope) => !needed.includes(scope)) as never;
            const { resolve } = (served.getType(type.name) as typeof type).getFields()[name];
            const context = contextOf({ ...caller, scopes });
            expect(() => resolve!({}, {}, context, {} as never)).toThrow(
              `${type.name}.${name} needs`,
            );
            if (needed.join() === 'ADMIN') tried.push(`${type.name}.${name}`);
          }
        }
      }
      expect(tried).toEqual(
        expect.arrayContaining(['DashIntegrationSettings.clientSecret', 'DashPortal.passcode']),
      );
    });
  });

  describe("an argument that names something of another site's", () => {
    /** A batch is accepted whatever its files, as each fails alone, so it has a test of its own. */
    const batchSlot = 'convertMeshes input.fileIds';
    /** A new issue's elements are stored and never looked up, so they have a test of their own too. */
    const storedSlot = 'createIssue input.elementGlobalIds';
    const slotted = openToSites.filter(({ field }) => slotsIn(field.args).length > 0);

    it.each(slotted)('gets from $name what an unknown one gets, and has no effect', (root) =>
      tenants.expectNoEffect(async () => {
        for (const slot of slotsIn(root.field.args)) {
          const { own, foreign, unknown } = valuesFor(root.name, slot);
          const at = pathOf(slot);
          if ([batchSlot, storedSlot].includes(`${root.name} ${at}`)) continue;
          const answerTo = async (value: string) => {
            const args = withSlot(argsOf(root), slot, value);
            return { at, ...gistOf(await ask(tenants.ours.key, root, args, wholly(root)), value) };
          };
          const expected = await answerTo(unknown);
          expect(tenants.leaksIn(expected)).toEqual([]);
          for (const value of foreign) expect(await answerTo(value)).toEqual(expected);

          // Two equal answers prove nothing unless the slot was what decided them.
          if (root.kind === 'mutation') {
            const [{ code = '', field = [] } = {}] = expected.data.it.userErrors as any[];
            const path = field.filter((step: string) => !/^\d+$/.test(step));
            expect([code, ['input', ...path].join('.')]).toEqual(
              /filter\.(search|externalIds)$/.test(at)
                ? ['NO_FILES', 'input.filter']
                : [expect.stringMatching(/^(NOT_FOUND|UNKNOWN_SOURCE)$/), at],
            );
          } else if (!at.endsWith('externalIds') || root.name === 'projects') {
            const mine =
              root.name === 'scenes' && at.endsWith('projectIds') ? tenants.ours.tour : own;
            expect(await answerTo(mine)).not.toEqual(expected);
          }
        }
      }),
    );

    it('is kept in a new issue as an unknown one is, and is not shown to that site', async () => {
      const { ours, theirs, admin, sandbox } = tenants;
      const input = { projectId: ours.ids.Project[0], title: 'Leak', position: [0, 0, 0] };
      const theirIssues = () => theirs.key.data('{ issues { totalCount } }');
      const before = await theirIssues();
      const selection = 'issue { externalId elementGlobalIds project { id } }';
      for (const element of ['nowhere', 'alder-mill-slab']) {
        const elementGlobalIds = [element];
        const made = await ours.key.mutate(
          'createIssue',
          { ...input, elementGlobalIds },
          selection,
        );
        expect(made.issue).toMatchObject({ elementGlobalIds, project: { id: input.projectId } });
        expect(await theirIssues()).toEqual(before);

        const projectId = sandbox.cintoo.projectIds['harbour-point'];
        const annotationId = made.issue.externalId;
        await admin.mutate('cintooDeleteAnnotation', { projectId, annotationId });
      }
    });

    it('fails in a batch as an unknown one does', async () => {
      const { foreign, unknown } = valuesFor(
        'convertMesh',
        slotsIn(schema.getMutationType()!.getFields().convertMesh.args)[0],
      );
      const { job } = await tenants.ours.key.mutate(
        'convertMeshes',
        { fileIds: [unknown, ...foreign], format: 'GLB', waitSeconds: 60 },
        'job { children { nodes { error { code message } inputFile { id } file { id } } } }',
      );
      const [expected, ...others] = job.children.nodes;

      expect(expected).toMatchObject({ error: { code: 'NOT_FOUND' }, inputFile: null, file: null });
      expect(others).toEqual(foreign.map(() => expected));
    });

    it.each(['files', 'issues'])(
      'gets from every nested list of %s what an unknown one gets',
      async (list) => {
        const [filter] = rootFields
          .find(({ name }) => name === list)!
          .field.args.filter(({ name }) => name === 'filter');
        for (const slot of slotsIn([filter])) {
          const { foreign, unknown } = valuesFor(list, slot);
          const answerTo = async (value: string) =>
            gistOf(
              { data: await readEntities(withSlot({}, slot, value).filter, String(filter.type)) },
              value,
            );
          const expected = await answerTo(unknown);
          for (const value of foreign) expect(await answerTo(value)).toEqual(expected);
        }
      },
    );
  });

  /** Every field of every entity that the key can list, or with a filter, of those that take one. */
  async function readEntities(filter?: object, filterType = 'CatalogFilter') {
    const { key, ids, itemIds } = tenants.ours;
    const answers: Record<string, Answer> = {};
    for (const name of entityNames) {
      const selection = selectionOf(schema.getType(name)!, {
        isWhole: true,
        filter: filterType,
        earlierId: tenants.theirs.ifc,
      });
      const isFiltered = selection.includes('$filter');
      if (filter && !isFiltered) continue;
      const query = `query ($ids: [ID!]! ${isFiltered ? `$filter: ${filterType}` : ''}) {
        nodes(ids: $ids) { ... on ${name} ${selection} } }`;
      const all = filter ? ids[name] : [...itemIds, ...ids[name]];
      const own = all.filter((id) => id.startsWith(ids[name][0].slice(0, 4)));
      answers[name] = gistOf(await key.query(query, { ids: own, filter }));
    }
    return answers;
  }

  describe("all that a site's key can read", () => {
    async function readAll() {
      const answers = await readEntities();
      for (const root of openToSites) {
        if (root.kind !== 'query' || probes[root.name](tenants.ours).id) continue;
        answers[root.name] = gistOf(await ask(tenants.ours.key, root, argsOf(root), wholly(root)));
      }
      return answers;
    }

    it('is its own, is counted rightly, and holds no record of a vendor', async () => {
      const answers = await readAll();
      const objects = objectsIn(answers);
      const lists = objects.filter((it) => 'totalCount' in it);

      expect(tenants.leaksIn(answers)).toEqual([]);
      expect(new Set(Object.values(answers).flatMap(codesIn))).toEqual(new Set(['FORBIDDEN']));
      expect(objects.filter(({ __typename }) => __typename && isVendors(__typename))).toEqual([]);
      expect(objects.map(({ id }) => id)).toEqual(expect.arrayContaining(tenants.ours.itemIds));
      expect(lists.length).toBeGreaterThan(30);
      // A building has more elements than a page holds.
      expect(
        lists.filter(({ totalCount, nodes }) => Math.min(totalCount, 250) !== nodes.length),
      ).toEqual([]);
      const counts = answers.usage.data.it.map(({ fileCount }: any) => fileCount);
      expect(counts.reduce((a: number, b: number) => a + b)).toBe(answers.files.data.it.totalCount);
    });

    it('stays the same, and its subscription silent, while the other site changes', async () => {
      const { admin, ours, theirs, sandbox } = tenants;
      const before = await readAll();
      const { changes } = await ours.key.data('{ changes(last: 1) { pageInfo { endCursor } } }');
      const query = 'subscription ($after: String) { changed(after: $after) { node { name } } }';
      const live = subscribe(ours.key, 'WebSocket', query, { after: changes.pageInfo.endCursor });

      const fileId = await theirs.key.upload('alder-new.obj', TRIANGLE_OBJ);
      const copy = { fileId, projectId: theirs.dashProject, waitSeconds: 60 };
      const { job } = await theirs.key.mutate('copyFile', copy, 'job { file { asset { id } } }');
      await theirs.key.mutate('renameAsset', { id: job.file.asset.id, name: 'Alder renamed' });
      await theirs.key.mutate('deleteFile', { id: fileId });
      sandbox.cintoo.state.addFile(sandbox.cintoo.projectIds['alder-mill'], { name: 'alder.e57' });
      await admin.sync('survey');
      await admin.mutate('createSite', { name: 'Alder and us', projectIds: ours.ids.Project });

      expect(await readAll()).toEqual(before);
      const own = await ours.key.upload('ours.obj', TRIANGLE_OBJ);
      expect((await live.next()).data.changed.node.name).toBe('ours.obj');
      await live.close();
      await ours.key.mutate('deleteFile', { id: own });
    });
  });

  describe('_entities', () => {
    it.each(entities)(
      'of $subgraph.name finds a $type only under the grant',
      async ({ subgraph, type }) => {
        const { ours, theirs } = tenants;
        const caller = await callerOf(ours.key);
        const document = parse(`query ($all: [_Any!]!) {
        _entities(representations: $all) { ... on ${type} { id } } }`);
        const find = async (who: Caller, ids: string[]) => {
          // Whatever else a representation claims must count for nothing.
          const all = ids.map((id) => ({
            __typename: type,
            id,
            type,
            projectIds: ours.ids.Project,
          }));
          const request = { document, variableValues: { all }, contextValue: contextOf(who) };
          const { data } = await execute({ ...request, schema: subgraph.schema });
          return (data!._entities as any[]).flatMap((found) => found?.id ?? []);
        };
        const stranger = { ...caller, id: 'stranger', siteIds: null };

        await tenants.expectNoEffect(async () => {
          expect(await find(caller, ours.ids[type])).toEqual(ours.ids[type]);
          expect(await find(caller, tenants.hiddenIds)).toEqual([]);
          expect(await find({ ...caller, scopes: [] }, ours.ids[type])).toEqual([]);
          const scopes = [
            'CONVERT',
            'WRITE',
            ...unlimitedScopes.filter((s) => s !== 'ADMIN'),
          ] as never;
          expect(await find({ ...stranger, scopes }, theirs.ids[type])).toEqual([]);
        });
      },
    );
  });

  describe('a signed URL', () => {
    const statusOf = async (url: string, init?: RequestInit) => {
      const response = await fetch(url, init);
      await response.arrayBuffer();
      return response.status;
    };
    async function urlsOf(key: Client) {
      const filter = { sources: ['brand'], search: 'plan' };
      const [file] = await walk(key, 'files', { filter }, 'id downloadUrl thumbnailUrl');
      return { id: file.id as string, urls: [file.downloadUrl, file.thumbnailUrl] as string[] };
    }

    it("cannot be turned to another site's file, or to another purpose", async () => {
      const { ours, theirs } = tenants;
      const [{ id, urls }, other] = [await urlsOf(ours.key), await urlsOf(theirs.key)];
      expect([await statusOf(urls[0]), await statusOf(urls[1])]).toEqual([200, 200]);

      await tenants.expectNoEffect(async () => {
        for (const url of urls) expect(await statusOf(url.replace(id, other.id))).toBe(403);
        expect(await statusOf(new URL('alder-mill-plan.png', urls[0]).href)).toBe(404);
        const put = { method: 'PUT', body: 'x' };
        expect(await statusOf(urls[0].replace('/files/', '/uploads/'), put)).toBe(403);
      });
    });

    it('stops working when its project leaves the site', async () => {
      const { admin, ours } = tenants;
      const { urls } = await urlsOf(ours.key);
      const link = { siteId: ours.siteId, projectIds: [ours.dashProject] };
      await admin.mutate('unlinkFromSite', link);
      const statuses = await Promise.all(urls.map((url) => statusOf(url)));
      await admin.mutate('linkToSite', link);

      expect(statuses).toEqual([404, 404]);
    });
  });
});
