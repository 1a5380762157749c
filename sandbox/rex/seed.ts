import type { Building } from '../buildings/index.js';
import { contentOf, generatedAsset, seededDate } from '../kit/index.js';
import type { Project, Transformation } from './records.js';
import { address } from './references.js';
import type { RexState } from './state.js';

/** The number is small, so that a modest size already gives more than a page of projects. */
const generatedFilesPerProject = 20;

function placed(coordinates: number[], turn = 0): Transformation {
  return { rotation: { x: 0, y: turn, z: 0 }, position: { type: 'Point', coordinates } };
}

/**
 * Adds a building's project, whose references run from the root through a site marker to the
 * floors. Each model has a reference of its own below those.
 */
export function seedBuilding(state: RexState, building: Building): Project {
  const { createdAt: dateCreated, location } = building;
  const { street, ...town } = building.address;
  const project = state.addProject({
    name: building.projectNames.rex,
    tagLine: `${building.name}, ${town.city}`,
    type: 'building',
    description: building.description,
    thumbnail: building.cover,
    dateCreated,
  });
  state.addReference(project.id, {
    name: building.name,
    type: 'root',
    address: address.parse({ addressLine1: street, ...town }),
    absoluteTransformation: placed([location.longitude, location.latitude, 0]),
    dateCreated,
  });
  const marker = state.addReference(project.id, {
    name: 'Site marker',
    type: 'portal',
    relativeTransformation: placed([2, 0, -5], 90),
    dateCreated,
  });
  const floors = building.floors.map(({ name, elevation }) => ({
    elevation,
    reference: state.addReference(project.id, {
      name,
      type: 'group',
      parent: marker,
      relativeTransformation: placed([0, elevation, 0]),
      dateCreated,
    }),
  }));
  for (const file of building.files.rex) {
    const isModel = file.kind === 'model' || file.kind === 'pointCloud';
    const floor = floors.find(({ reference }) => reference.name === file.floor);
    const anchor = {
      name: file.title,
      type: 'file',
      parent: floor?.reference ?? marker,
      // Every model is drawn from the ground floor's origin.
      fileTransformation: { ...placed([0, -(floor?.elevation ?? 0), 0]), scale: 1 },
      dateCreated: file.createdAt,
    };
    state.addFile(project.id, {
      name: file.name,
      type: isModel ? 'rex' : null,
      description: file.description,
      reference: isModel ? state.addReference(project.id, anchor) : undefined,
      content: file,
      thumbnail: file.preview,
      dateCreated: file.createdAt,
    });
  }
  return project;
}

/**
 * Adds shares in both directions, a public project, a favourite, and a project that is out of
 * reach.
 */
export function seedSharing(state: RexState, projects: Project[]): void {
  const [owner, partner] = state.users.map(({ userId }) => userId);
  projects[0].shares.set(partner, 'WRITE');
  projects[0].favoriteOf.push(owner);
  projects[projects.length - 1].isPublic = true;

  const dateCreated = seededDate(20);
  const guide = state.addProject({ name: 'Marker guide', owner: partner, dateCreated });
  guide.shares.set(owner, 'READ');
  const text = 'Fix each site marker to a wall, 1.5 m above the finished floor.\n';
  const content = contentOf('placing-markers.txt', 'text/plain', text);
  state.addFile(guide.id, { name: content.name, content, dateCreated });
  state.addProject({ name: 'Private drafts', owner: partner, dateCreated });
}

export function seedGenerated(state: RexState, size: number): void {
  const dateCreated = seededDate(-30);
  for (let first = 0; first < size; first += generatedFilesPerProject) {
    const name = `Parts shelf ${first / generatedFilesPerProject + 1}`;
    const { id } = state.addProject({ name, dateCreated });
    state.addReference(id, { name, dateCreated });
    const reference = state.addReference(id, { dateCreated });
    for (let index = first; index < Math.min(size, first + generatedFilesPerProject); index++) {
      const asset = generatedAsset(index);
      const name = asset.name.replace(/\.\w+$/, '.rex');
      state.addFile(id, { name, type: 'rex', reference, dateCreated: asset.createdAt });
    }
  }
}
