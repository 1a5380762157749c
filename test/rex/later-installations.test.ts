import {
  calls,
  fileUrn,
  furnishedProject,
  gateway,
  indexed,
  live,
  newProject,
  referenceUrn,
  rex,
  startAfresh,
  synced,
  uploadModel,
} from './world.js';

const PLACEMENTS = 'scenes { nodes { placements { matrix } } }';
const half = Math.SQRT1_2;
const pose = ([x, y, z]: number[], rotation = {}, scale?: number) => ({
  translation: { x, y, z },
  rotation: { x: 0, y: 0, z: 0, w: 1, ...rotation },
  scale,
});
const placedAt = (matrix: number[]) => [{ matrix: matrix.map((value) => expect.closeTo(value)) }];
const placementsOf = ({ scenes }) => scenes.nodes[0].placements;

beforeEach(() => void (rex.state.isLaterInstallation = true));

it.each([true, false])('composes quaternions down to the file (projections: %s)', async (has) => {
  const { project, floor, anchor, file } = furnishedProject();
  floor.localTransformation = pose([10, 3, 0], { y: half, w: half }, 3);
  anchor.localTransformation = pose([1, 0, 0]);
  file.dataTransformation = pose([0, 0, 2], { x: half, w: half }, 2);
  if (!has) rex.state.projections.clear();

  expect(placementsOf(await synced(project, PLACEMENTS))).toEqual(
    placedAt([0, 0, -6, 0, 6, 0, 0, 0, 0, -6, 0, 0, 16, 3, -3, 1]),
  );
});

it('reads the zeros of an unset rotation and scale as no change', async () => {
  const { project, anchor } = furnishedProject();
  anchor.localTransformation = pose([1, 2, 3], { w: 0 }, 0);

  expect(placementsOf(await synced(project, PLACEMENTS))).toEqual(
    placedAt([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]),
  );
});

it('reports a placement of another shape, and does not take it for the identity', async () => {
  const { project, anchor } = furnishedProject();
  await gateway.sync('ar');
  anchor.localTransformation = { translation: [1, 2, 3] } as never;
  await startAfresh();

  await expect(indexed(project, PLACEMENTS)).rejects.toThrow('localTransformation.translation');
});

it('reads no file by itself at an older installation', async () => {
  rex.state.isLaterInstallation = false;
  const { project } = furnishedProject();
  await gateway.sync('ar');
  await startAfresh();

  expect(placementsOf(await indexed(project, PLACEMENTS))).toHaveLength(1);
  expect(calls().filter((call) => /projectFiles\/\d+$/.test(call))).toEqual([]);
});

it("gives both in REX's own records", async () => {
  const { anchor, file } = furnishedProject();
  anchor.localTransformation = pose([1, 2, 3]);
  file.dataTransformation = pose([4, 5, 6], { z: 1, w: 0 }, 2);
  const fields = '{ translation { x y z } rotation { x y z w } scale }';

  expect(
    await live(`reference(id: "${referenceUrn(anchor)}") { localTransformation ${fields} }
      file(id: "${fileUrn(file)}") { dataTransformation ${fields} }`),
  ).toEqual({
    reference: { localTransformation: pose([1, 2, 3], {}, 1) },
    file: { dataTransformation: file.dataTransformation },
  });
});

it.each([true, false])('places an uploaded model alike (later: %s)', async (isLater) => {
  rex.state.isLaterInstallation = isLater;
  const input = {
    fileId: await uploadModel(),
    projectId: newProject().id,
    relativeTransformation: { position: { x: 1, y: 2, z: 3 }, rotation: { x: 90, y: 90, z: 0 } },
    fileTransformation: { position: { x: 1, y: 0, z: 0 }, scale: 2 },
  };
  const { job } = await gateway.mutate(
    'rexUploadModel',
    input,
    'job { scene { placements { matrix } } }',
  );

  expect(job.scene.placements).toEqual(
    placedAt([0, 0, -2, 0, 2, 0, 0, 0, 0, -2, 0, 0, 1, 2, 2, 1]),
  );
});

it('moves a reference, and clears its place', async () => {
  const { anchor } = furnishedProject();
  const move = (relativeTransformation: object | null) =>
    gateway.mutate('rexUpdateReference', { referenceId: anchor.id, relativeTransformation });

  await move({ position: { x: 1, y: 2, z: 3 } });
  expect(anchor.localTransformation).toEqual(pose([1, 2, 3], {}, 1));
  await move(null);
  expect(anchor.localTransformation).toBeNull();
});

it.each(['absoluteTransformation', 'fileTransformation'])(
  'refuses %s, which REX would drop, and changes nothing',
  async (field) => {
    const [{ project, floor }, empty] = [furnishedProject(), newProject()];
    const fields = { name: 'New', [field]: {} };
    const payloads = [
      await gateway.mutate('rexUpdateReference', { referenceId: floor.id, ...fields }),
      await gateway.mutate('rexCreateReference', { projectId: project.id, ...fields }),
      await gateway.mutate('rexCreateReference', { projectId: empty.id, ...fields }),
    ];

    expect(payloads).toMatchObject(
      Array(3).fill({ userErrors: [{ code: 'NOT_SUPPORTED', field: [field] }] }),
    );
    expect([floor.name, project.references.length, empty.references]).toEqual(['Floor 1', 3, []]);
  },
);
