import { pluck, useWorld } from './world.js';

const position = { x: 1, y: 2, z: 3 };

const world = useWorld();

describe('annotations', () => {
  async function annotated(fields: object = {}) {
    const { project, projectId } = await world.newProject((made) => {
      made.integrations.push('PROCORE');
      world.state.addFile(made, { name: 'photo.jpg' });
    });
    const attachmentBlobNames = [project.files[0].blobName];
    const input = {
      projectId,
      kind: 'Private note',
      title: 'Leak',
      position,
      attachmentBlobNames,
      ...fields,
    };
    const { annotation } = await world.change('cintooCreateAnnotation', input, 'annotation { id }');
    return { project, attachmentBlobNames, ids: { projectId, annotationId: annotation.id } };
  }

  it('fetches comments and attachments only when they are asked for', async () => {
    await world.project(world.harbour.id, 'annotations { nodes { title } }');
    expect(world.cintoo.requests.list({ path: '*/annotations' })[0].query).toEqual({});

    const { annotations } = await world.project(
      world.harbour.id,
      `annotations(first: 1, kinds: ["issue"]) { nodes {
      dueDate workzone { name } createdBy { title } attachments { file { name } }
      comments { nodes { descriptionText createdBy { title } annotation { number } attachments { id } } } } }`,
    );
    expect(annotations.nodes).toEqual([
      {
        dueDate: '2025-09-30',
        workzone: { name: world.harbour.workzones[1].name },
        createdBy: { title: 'Surveyor' },
        attachments: [{ file: { name: world.harbour.files[0].name } }],
        comments: {
          nodes: [
            {
              descriptionText: 'To be rerouted before the ceiling is closed.',
              createdBy: { title: 'Project Manager' },
              annotation: { number: 1 },
              attachments: [],
            },
          ],
        },
      },
    ]);
  });

  it('sends the kind under both of its names, with a view', async () => {
    await annotated();

    expect(world.cintoo.requests.list({ method: 'POST' })[0].body).toMatchObject({
      annotationType: 'Private note',
      type: 'Private note',
      savedView: { type: 'legacy' },
    });
  });

  it('changes only the fields given, keeps attachments, and clears with null', async () => {
    const assignee = world.account.users[1];
    const kept = {
      description: 'Drips',
      priority: 0,
      labels: ['MEP'],
      normal: position,
      savedView: { type: 'orbit', zoom: 2 },
      modelElementGuids: ['2O2Fr'],
    };
    const { ids } = await annotated({
      ...kept,
      assigneeIds: [assignee.uuid],
      dueDate: '2027-01-01',
    });
    const { annotation } = await world.change(
      'cintooUpdateAnnotation',
      { ...ids, kind: 'Resolved', dueDate: null },
      `annotation {
      kind title dueDate description priority labels normal { x y z } savedView modelElementGuids assigneeIds attachments { name } }`,
    );

    expect(annotation).toEqual({
      ...kept,
      kind: 'Resolved',
      title: 'Leak',
      dueDate: null,
      assigneeIds: [assignee.id],
      attachments: [{ name: 'photo.jpg' }],
    });
  });

  it('loses neither of two updates at once, nor an edit made at Cintoo a moment before', async () => {
    const { project, ids } = await annotated();
    await world.project(ids.projectId, `annotation(id: "${ids.annotationId}") { title }`);
    project.annotations[0].fields.title = 'Edited';
    await Promise.all(
      [{ priority: 5 }, { labels: ['Wet'] }].map((change) =>
        world.change('cintooUpdateAnnotation', { ...ids, ...change }),
      ),
    );

    expect(project.annotations[0].fields).toMatchObject({
      title: 'Edited',
      priority: 5,
      labels: ['Wet'],
    });
  });

  it('adds a comment, then hides the annotation once it is deleted', async () => {
    const { ids, attachmentBlobNames } = await annotated();
    const { comment } = await world.change(
      'cintooAddComment',
      { ...ids, description: '<b>Seen</b>', attachmentBlobNames },
      'comment { descriptionText attachments { name } }',
    );
    await world.change('cintooDeleteAnnotation', ids);

    expect(comment).toEqual({ descriptionText: 'Seen', attachments: [{ name: 'photo.jpg' }] });
    expect(
      await world.project(
        ids.projectId,
        `annotations { totalCount } annotation(id: "${ids.annotationId}") { id }`,
      ),
    ).toEqual({ annotations: { totalCount: 0 }, annotation: null });
  });

  it('links every annotation only when told to, and reports what Cintoo began', async () => {
    const { projectId, annotationId } = (await annotated()).ids;
    await world.change('cintooCreateAnnotation', {
      projectId,
      kind: 'Note',
      title: 'Other',
      position,
    });
    const input = { projectId, types: ['PROCORE', 'AUTODESK'] };
    const link = async (scope: object) =>
      (
        await world.change(
          'cintooCreateIntegrationLinks',
          { ...input, ...scope },
          'created { types annotation { title integrations { url } } }',
        )
      ).created;
    const begun = (title: string) => [
      { types: ['PROCORE'], annotation: { title, integrations: [{ url: null }] } },
    ];
    world.state.backgroundMilliseconds = Infinity;

    expect(await world.userErrorCodes('cintooCreateIntegrationLinks', input)).toEqual([
      'INVALID_INPUT',
    ]);
    expect(await link({ annotationIds: [annotationId] })).toEqual(begun('Leak'));
    expect(await link({ allAnnotations: true })).toEqual(begun('Other'));
  });
});

describe('tags', () => {
  const metadataDefinitions = [{ key: 'due', name: 'Next service' }];

  async function tagged() {
    const { project, projectId } = await world.newProject((made) =>
      world.state.addFile(made, { name: 'hall.e57' }),
    );
    const input = { projectId, name: 'Plant', description: 'Serviced', metadataDefinitions };
    const { tagList } = await world.change('cintooCreateTagList', input, 'tagList { id }');
    return { project, ids: { projectId, tagListId: tagList.id } };
  }

  it('changes only the given fields of a list, and deletes it', async () => {
    const { ids } = await tagged();
    const { tagList } = await world.change(
      'cintooUpdateTagList',
      { ...ids, name: 'Pumps' },
      'tagList { name kind description metadataDefinitions { key name } workzone { tagLists { totalCount } } }',
    );
    await world.change('cintooDeleteTagList', ids);

    expect(tagList).toEqual({
      name: 'Pumps',
      kind: '3d',
      description: 'Serviced',
      metadataDefinitions,
      workzone: { tagLists: { totalCount: 1 } },
    });
    expect(await world.project(ids.projectId, 'tagLists { totalCount }')).toEqual({
      tagLists: { totalCount: 0 },
    });
  });

  it('adds, merges and deletes tags, and lists what changed since a version', async () => {
    const { project, ids } = await tagged();
    const create = [
      { label: 'P1', name: 'Pump', class: 'pump', metadata: [{ key: 'due', value: 'May' }] },
      { label: 'P2' },
      { label: 'P3' },
    ];
    const { created, tagsVersion } = await world.change(
      'cintooChangeTags',
      { ...ids, create },
      'tagsVersion created { id }',
    );
    const [stored] = project.tagLists[0].tags;
    Object.assign(stored.data, { unit: 0.3048 });
    const update = [{ tagId: created[0].id, data: { name: 'Booster', class: null } }];
    const changed = await world.change(
      'cintooChangeTags',
      { ...ids, update, delete: [created[1].id] },
      'updated { tagList { name } data { label metadata { key } } } deletedIds',
    );
    const { tagList } = await world.project(
      ids.projectId,
      `tagList(id: "${ids.tagListId}") { tags { totalCount } since: tags(afterVersion: ${tagsVersion}) { nodes { isDeleted } } }`,
    );

    expect(stored.data).toEqual({
      id: 'P1',
      name: 'Booster',
      unit: 0.3048,
      metadata: [{ id: 'due', value: 'May' }],
    });
    expect(changed).toEqual({
      updated: [{ tagList: { name: 'Plant' }, data: { label: 'P1', metadata: [{ key: 'due' }] } }],
      deletedIds: [created[1].id],
    });
    expect([tagList.tags.totalCount, pluck(tagList.since, 'isDeleted')]).toEqual([
      2,
      [false, true],
    ]);
  });

  it('detects tags in a scan, during which the list cannot be changed', async () => {
    const { project, ids } = await tagged();
    world.state.backgroundMilliseconds = Infinity;
    const { tagList } = await world.change(
      'cintooDetectTags',
      { ...ids, classes: ['valve'], scanIds: [project.files[0].id] },
      'tagList { isPending }',
    );
    expect(tagList.isPending).toBe(true);
    expect(await world.userErrorCodes('cintooDeleteTagList', ids)).toEqual(['invalid-input']);

    world.state.backgroundMilliseconds = 0;
    expect(
      (
        await world.project(
          ids.projectId,
          'tagLists { nodes { isPending tags { nodes { data { class nature } } } } }',
        )
      ).tagLists.nodes,
    ).toEqual([
      { isPending: false, tags: { nodes: [{ data: { class: 'valve', nature: 'AI' } }] } },
    ]);
  });
});
