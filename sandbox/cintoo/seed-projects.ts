import { parse } from 'node:path';
import type { Building } from '../buildings/index.js';
import { generatedAsset, seededDate } from '../kit/index.js';
import type { Project } from './records.js';
import { placement, seedAnnotations } from './seed-annotations.js';
import type { CintooState } from './state.js';

const generatedFilesPerProject = 1000;

export function seedBuilding(state: CintooState, building: Building): Project {
  const { createdAt, description, location } = building;
  const project = state.addProject({
    name: building.projectNames.cintoo,
    description,
    location: { lat: location.latitude, lng: location.longitude },
    createdAt,
    integrations: ['AUTODESK', 'PROCORE'],
  });
  project.coverBlobName = state.addBlob(project, building.cover);
  for (const floor of building.floors) {
    const parent = state.addWorkzone(project, { name: floor.name, createdAt });
    for (const name of floor.zones) state.addWorkzone(project, { name, parent, createdAt });
  }
  const [root, groundFloor] = project.workzones;
  for (const file of building.files.cintoo) {
    const fields = {
      createdAt: file.createdAt,
      workzone: project.workzones.find(({ name }) => name === file.floor) ?? root,
      previewBlobName: state.addBlob(project, file.preview),
      ...placement,
    };
    if (file.kind === 'pointCloud') {
      state.addScan(project, {
        ...fields,
        name: parse(file.name).name,
        captureSize: 3_184_502_117,
      });
    } else state.addFile(project, { ...fields, name: file.name, content: file });
  }
  const { users, groups, roles } = state.account;
  project.memberships.push(
    { member: users[1], workzone: root, role: roles[0] },
    { member: users[2], workzone: root, role: roles[2] },
    { member: groups[1], workzone: groundFloor, role: roles[1] },
  );
  seedAnnotations(state, project, building);
  seedTags(state, project);
  return project;
}

function seedTags(state: CintooState, project: Project): void {
  const record = (type: string) => state.newRecord(type, project.owner, project.createdAt);
  project.tagLists.push({
    ...record('tag-list'),
    workzone: project.workzones[0],
    fields: {
      tagListType: '3d',
      name: 'Plant and equipment',
      description: 'Items on the maintenance schedule',
      color: '#2a9d8f',
      metadataDefinition: [{ id: 'interval', name: 'Service interval' }],
    },
    tagsVersion: 1,
    tags: ['Pump', 'Valve', 'Boiler'].map((name, index) => ({
      ...record('tag'),
      tagsVersion: 1,
      data: {
        id: `EQ-${101 + index}`,
        name,
        class: name.toLowerCase(),
        nature: 'manual',
        boundingBox: [14 + 2 * index, -4, 0, 15 + 2 * index, -3, 1.2],
        metadata: [{ id: 'interval', value: '12 months' }],
      },
    })),
  });
}

export function seedDeletedProject(state: CintooState): void {
  const createdAt = seededDate(-120);
  const project = state.addProject({
    name: 'Tram depot (cancelled)',
    createdAt,
    deleted: { at: seededDate(-60), by: state.account.owner },
  });
  state.addFile(project, { name: 'tram-depot.obj', createdAt });
}

export function seedGenerated(state: CintooState, size: number): void {
  for (let first = 0; first < size; first += generatedFilesPerProject) {
    const name = `Parts survey ${first / generatedFilesPerProject + 1}`;
    const project = state.addProject({ name, createdAt: seededDate(-30) });
    for (let index = first; index < Math.min(size, first + generatedFilesPerProject); index++) {
      state.addFile(project, generatedAsset(index));
    }
  }
}
