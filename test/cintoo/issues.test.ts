import type { Annotation } from '../../sandbox/cintoo/records.js';
import { pluck, useWorld } from './world.js';

const world = useWorld();
const position = { x: 1, y: 2, z: 3 };

/** Makes and syncs a project with these annotations, which its owner wrote. */
async function annotated(...all: Partial<Annotation['fields']>[]) {
  const made = await world.newProject((project) => {
    project.annotations = all.map((fields, index) => ({
      ...world.state.newRecord('annotation', project.owner),
      ...{ workzone: project.workzones[0], attachments: [], comments: [], integrations: [] },
      number: index + 1,
      fields: { annotationType: 'Issue', title: `No. ${index + 1}`, position, ...fields },
    }));
  });
  const issues = async (selection = 'title') => {
    const filter = `{ projectIds: ["${made.unifiedId}"] }`;
    const query = `{ issues(filter: ${filter}, orderBy: { field: NAME }) { nodes { ${selection} } } }`;
    return (await world.gateway.data(query)).issues.nodes;
  };
  const path = `*${made.project.uuid}/annotations`;
  return { ...made, path, issues, titles: async () => pluck(await issues(), 'title') };
}

const sync = () => world.gateway.sync('survey');
const healthOf = async (client = world.gateway) =>
  (await client.data('{ sources { health } }')).sources[0].health;
const deleted = () => ({ at: new Date(), by: world.account.owner });

describe("the sandbox's annotations", () => {
  it("are read in one call for each project, and one for the account's users", async () => {
    await sync();
    expect(
      world
        .calls()
        .filter((call) => /annotations|users|members/.test(call))
        .sort(),
    ).toEqual(['GET /projects/_/annotations', 'GET /projects/_/annotations', 'GET /users']);
  });

  it('have every status, and lead to their records and back', async () => {
    const { annotations } = await world.project(
      world.harbour.id,
      'annotations { nodes { kind issue { status assignees cintoo { kind } } } }',
    );
    const row = (kind: string, status: string, ...assignees: string[]) => ({
      kind,
      issue: { status, assignees, cintoo: { kind } },
    });
    expect(annotations.nodes).toEqual([
      row('Issue', 'OPEN', 'Demo Project Manager'),
      row('Note', 'NOTE'),
      { kind: 'Private note', issue: null },
      row('Issue', 'OPEN', 'Demo Architect', 'Demo Surveyor'),
      row('Resolved', 'RESOLVED', 'Demo Architect'),
    ]);
  });

  it("lie on their elements' bounds, under the placement of the IFC file", async () => {
    const { gateway } = world;
    const { issues } = await gateway.data(`{ issues { nodes { position elementGlobalIds
      project { scenes { nodes { placements { matrix file { id name } } } } } } } }`);
    expect(issues.nodes).toHaveLength(8);

    for (const { position, elementGlobalIds, project } of issues.nodes) {
      const { matrix, file } = project.scenes.nodes
        .flatMap(({ placements }: any) => placements)
        .find((placement: any) => placement.file.name.endsWith('.ifc'));
      const answer = await gateway.data(`{ file(id: "${file.id}") { bim(waitSeconds: 60) {
        elements(filter: { globalIds: ["${elementGlobalIds[0]}"] }) { nodes { ifcType bounds { min max } } } } } }`);
      const [{ ifcType, bounds }] = answer.file.bim.elements.nodes;
      const { min, max } = bounds;
      // The placement is rigid, so the transpose of its rotation undoes it.
      const inFile = [0, 4, 8].map((column) =>
        [0, 1, 2].reduce((sum, i) => sum + matrix[column + i] * (position[i] - matrix[12 + i]), 0),
      );
      const depths = inFile.flatMap((value, axis) => [value - min[axis], max[axis] - value]);
      // A window's pin is on its glass, which is 6 cm behind the front of its frame.
      expect(Math.min(...depths)).toBeCloseTo(ifcType === 'IfcWindow' ? 0.06 : 0, 3);
    }
  });
});

describe('a sync of annotations', () => {
  it('indexes no private note, unknown kind or deleted comment', async () => {
    const kinds = ['Private note', 'Confidential', 'constructor', 'issue'];
    const { project, issues } = await annotated(
      {},
      ...kinds.map((annotationType) => ({ annotationType })),
    );
    const comment = (description: string) => ({
      ...world.state.newRecord('annotation-comment', project.owner),
      ...{ description, attachments: [] },
    });
    project.annotations[0].comments.push(comment('Kept'), {
      ...comment('Gone'),
      deleted: deleted(),
    });
    await sync();

    expect(await issues('title comments { nodes { text authorName } }')).toEqual([
      { title: 'No. 1', comments: { nodes: [{ text: 'Kept', authorName: 'Demo Owner' }] } },
    ]);
  });

  it('removes at once what is deleted or private, however many, even beside a gap', async () => {
    const { project, titles } = await annotated(...Array.from({ length: 40 }, () => ({})));
    const [kept, gone, unlisted, ...rest] = project.annotations;
    kept.fields.assignedTo = [project.owner.id];
    gone.deleted = deleted();
    unlisted.createdBy = world.account.users[2];
    for (const { fields } of [unlisted, ...rest]) fields.annotationType = 'Private note';
    world.cintoo.switches.fail({ path: '*/users', status: 400 });
    await sync();

    expect([await titles(), await healthOf()]).toEqual([['No. 1'], 'STALE']);
  });

  it('keeps an issue whose record is unreadable, unless that says it is private', async () => {
    const { project, titles } = await annotated({}, {});
    for (const { fields } of project.annotations) Object.assign(fields, { labels: 7 });
    project.annotations[1].fields.annotationType = 'Private note';
    const { warnings } = await sync();
    const kept = await titles();
    project.annotations = [];

    expect([kept, warnings.length]).toEqual([['No. 1'], 1]);
  });

  it.each([
    ['<p>One <b>two</b></p>\n<p>three<br/>four</p>', 'One two\nthree\nfour'],
    ['<ul><li>&eacute; &amp; &#x263A;</li><li>&lt;b&gt;</li></ul>', 'é & ☺\n<b>'],
    ['<a title="a > b" href="mailto:jo@example.com">Jo</a><!-- x --><style>p{}</style>', 'Jo'],
    ['Gap < 5 mm\nand > 2', 'Gap < 5 mm\nand > 2'],
    [`<span data-value="<a href='mailto:jo@example.com'>" title='"'>Jo</span>`, 'Jo'],
    ['<TABLE><tr><th>Gap<td>5 mm<tr><td>Tilt</td><td>1°</td></TABLE>', 'Gap 5 mm\nTilt 1°'],
    ['<p><br></p>', null],
  ])('reads %j as plain text', async (description, text) => {
    const { issues } = await annotated({ description });
    expect(await issues('description')).toEqual([{ description: text }]);
  });

  it('gives no address for a user whose name is missing, or is one', async () => {
    const [, manager, , , invited] = world.account.users;
    const users = [
      { firstName: 'jo@example.com', lastName: '' },
      { firstName: '', lastName: '' },
      { firstName: 'Kim', lastName: '<kim@example.com>' },
    ].map((name) => ({
      ...manager,
      ...world.state.newIdentity('user'),
      profile: { ...manager.profile!, ...name },
    }));
    world.account.users.push(...users);
    const { project, issues } = await annotated({ assignedTo: pluck([invited, ...users], 'id') });
    project.annotations[0].comments.push({
      ...world.state.newRecord('annotation-comment', users[0]),
      ...{ description: 'Seen', attachments: [] },
    });
    await sync();
    const [issue] = await issues('assignees comments { nodes { authorName } }');

    expect(issue.assignees).toEqual(['Anonymous', 'Unnamed user', 'Kim']);
    expect(issue.comments.nodes).toEqual([{ authorName: null }]);
  });

  it("names users from the project's members for a plain member, or else warns", async () => {
    const member = await world.gatewayOf(world.account.users[2]);
    const query = '{ issues(first: 1, filter: { search: "duct" }) { nodes { assignees } } }';
    expect((await member.data(query)).issues.nodes).toEqual([
      { assignees: ['Demo Project Manager'] },
    ]);

    world.cintoo.switches.outage({ path: '*/members', status: 403 });
    const { warnings } = await member.sync('survey');
    expect(warnings[0].message).toMatch(/users of project .* may not be listed/);
    expect((await member.data(query)).issues.nodes).toEqual([{ assignees: ['Unnamed user'] }]);
    expect(await healthOf(member)).toBe('FRESH');
  });

  it('syncs the rest of an account that may not read annotations, and passes the check', async () => {
    world.cintoo.switches.outage({ path: '*/annotations', status: 403 });
    const other = await world.gatewayOf(world.account.owner);
    const counts = '{ assets { totalCount } scenes { totalCount } }';
    const outcomes: Record<string, string> = {};
    for await (const { subject, outcome } of other.gateway.platform.sources
      .get('survey')
      .adapter.check())
      outcomes[subject] = outcome;

    expect(await other.data(counts)).toEqual(await world.gateway.data(counts));
    expect((await other.sync('survey')).warnings[0].message).toMatch(/issues .* could not be read/);
    expect(await healthOf(other)).toBe('FRESH');
    expect(outcomes).toMatchObject({ 'List annotations': 'skipped', 'List users': 'ok' });
  });

  it('keeps the issues that it can no longer read, and says that they are stale', async () => {
    const { titles, path } = await annotated({});
    world.cintoo.switches.outage({ path, status: 403 });
    await sync();

    expect([await titles(), await healthOf()]).toEqual([['No. 1'], 'STALE']);
  });
});

describe("Cintoo's own mutations", () => {
  it('keep the index up to date', async () => {
    const { projectId, issues } = await annotated();
    const input = { projectId, kind: 'Issue', title: 'Leak', position };
    const { annotation } = await world.change('cintooCreateAnnotation', input, 'annotation { id }');
    const ids = { projectId, annotationId: annotation.id };
    const after = async (mutation: string, more: object) => {
      await world.change(mutation, more);
      return issues('status comments { totalCount }');
    };
    const one = (status: string) => [{ status, comments: { totalCount: 1 } }];

    expect(await issues('title position')).toEqual([{ title: 'Leak', position: [1, 3, -2] }]);
    expect(await after('cintooAddComment', { ...ids, description: 'Seen' })).toEqual(one('OPEN'));
    expect(await after('cintooUpdateAnnotation', { ...ids, kind: 'Private note' })).toEqual([]);
    expect(await after('cintooCreateAnnotation', { ...input, kind: 'Private note' })).toEqual([]);
    expect(await after('cintooUpdateAnnotation', { ...ids, kind: 'Note' })).toEqual(one('NOTE'));
    expect(await after('cintooDeleteProject', { projectId })).toEqual([]);
    expect(await after('cintooRestoreProject', { projectId })).toEqual(one('NOTE'));
    await world.expectIndexUpToDate();
    expect(await after('cintooDeleteAnnotation', ids)).toEqual([]);
  });

  it('hide a note for good, though a sync has just read it as public', async () => {
    const { project, projectId, titles, path } = await annotated({});
    project.annotations[0].fields.title = 'Changed';
    const hold = world.cintoo.switches.hold({ path, when: 'after' });
    const syncing = sync();
    await hold.reached;
    const annotationId = project.annotations[0].id;
    await world.change('cintooUpdateAnnotation', { projectId, annotationId, kind: 'Private note' });
    hold.release();
    await syncing;

    expect(await titles()).toEqual([]);
  });
});
