import { pluck, useWorld } from './world.js';

const world = useWorld();
const attachments = [{ id: 'sheet', name: 'Boilers.pdf', pages: [{ id: 'first', index: 1 }] }];

/** Makes a project with a zone, a `3d` list and a `2d` list. */
async function listed() {
  const { project, projectId } = await world.newProject((it) =>
    world.state.addWorkzone(it, { name: 'Roof' }),
  );
  const metadataDefinitions = [{ key: 'due', name: 'Due' }];
  await world.change('cintooCreateTagList', {
    projectId,
    name: 'Plant',
    description: 'Pumps',
    metadataDefinitions,
  });
  await world.change('cintooCreateTagList', {
    projectId,
    name: 'Diagrams',
    kind: '2d',
    attachments,
  });
  const [plant, diagrams] = project.tagLists;
  return { project, projectId, plant, diagrams };
}

describe('several tag lists', () => {
  it('take the same changes, and each keeps the rest', async () => {
    const { project, projectId, plant, diagrams } = await listed();
    const tagListIds = [plant.id, diagrams.uuid, plant.uuid];
    const { tagLists } = await world.change(
      'cintooUpdateTagLists',
      { projectId, tagListIds, workzoneId: project.workzones[1].uuid, color: '#112233' },
      'tagLists { name kind color description attachments metadataDefinitions { key } workzone { name } }',
    );

    const changed = { color: '#112233', workzone: { name: 'Roof' } };
    expect(tagLists).toMatchObject([
      { ...changed, name: 'Plant', description: 'Pumps', metadataDefinitions: [{ key: 'due' }] },
      { ...changed, name: 'Diagrams', kind: '2d', attachments },
    ]);
  });

  it('keep both of two changes that name them at once, in opposite orders', async () => {
    const { projectId, plant, diagrams } = await listed();
    await Promise.all([
      world.change('cintooUpdateTagLists', {
        projectId,
        tagListIds: [plant.id, diagrams.id],
        color: 'red',
      }),
      world.change('cintooUpdateTagLists', {
        projectId,
        tagListIds: [diagrams.id, plant.id],
        description: 'Old',
      }),
    ]);

    const both = { color: 'red', description: 'Old' };
    expect([plant.fields, diagrams.fields]).toMatchObject([both, both]);
  });

  it('are left alone if one of them is of another project', async () => {
    const { projectId, plant } = await listed();
    const input = { projectId, tagListIds: [plant.id, world.harbour.tagLists[0].id], color: 'red' };

    expect(await world.gateway.mutate('cintooUpdateTagLists', input)).toMatchObject({
      userErrors: [{ code: 'NOT_FOUND', field: ['tagListIds', '1'] }],
    });
    expect(plant.fields.color).toBeUndefined();
  });

  it('are deleted together', async () => {
    const { project, projectId, plant, diagrams } = await listed();
    const input = { projectId, tagListIds: [plant.uuid, diagrams.id] };

    expect(await world.change('cintooDeleteTagLists', input, 'deletedIds')).toEqual({
      deletedIds: [plant.id, diagrams.id],
    });
    expect(project.tagLists).toEqual([]);
  });
});

describe('tags', () => {
  it('move to another list, with their values under its keys', async () => {
    const { projectId, plant, diagrams } = await listed();
    const create = [{ label: 'P1', metadata: [{ key: 'due', value: 'May' }] }, { label: 'P2' }];
    await world.change('cintooChangeTags', { projectId, tagListId: plant.id, create });
    const metadataKeys = [{ from: 'due', to: 'service' }];
    const from = [{ tagListId: plant.uuid, tagIds: [plant.tags[0].uuid], metadataKeys }];
    const { moved, tagLists } = await world.change(
      'cintooMoveTags',
      { projectId, tagListId: diagrams.id, from },
      'moved { tagList { name } data { label metadata { key value } } } tagLists { tags { totalCount } }',
    );

    expect(moved).toEqual([
      {
        tagList: { name: 'Diagrams' },
        data: { label: 'P1', metadata: [{ key: 'service', value: 'May' }] },
      },
    ]);
    expect(pluck(tagLists, 'tags')).toEqual([{ totalCount: 1 }, { totalCount: 1 }]);
  });

  it('are made of the instruments and pipes of a diagram, if every page exists', async () => {
    const { projectId, diagrams } = await listed();
    const corners = [
      [10, 20],
      [30, 40],
    ];
    const page = {
      attachmentId: 'sheet',
      index: 1,
      instruments: [{ name: 'V-1', class: 'valve', confidence: 0.9, location: corners }],
      pipes: [{ name: 'L-1', points: corners }],
    };
    const input = { projectId, tagListId: diagrams.id, pages: [page] };
    const withMissingPage = { ...input, pages: [page, { ...page, index: 2 }] };

    expect(await world.userErrorCodes('cintooAddPnidElements', withMissingPage)).toEqual([
      'invalid-input',
    ]);
    const { tagList } = await world.change(
      'cintooAddPnidElements',
      input,
      'tagList { tags { nodes { data { label } } } }',
    );
    expect(pluck(pluck(tagList.tags, 'data'), 'label')).toEqual(['V-1', 'L-1']);
  });
});
