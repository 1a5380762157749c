import type { Point } from '../buildings/design/solids.js';
import type { Building } from '../buildings/index.js';
import type { Annotation, Project, User } from './records.js';
import type { CintooState } from './state.js';

/** Each building stands on its survey grid off the origin, and turned about Z by this angle. */
const TURN = Math.PI / 6;
export const placement = {
  translation: { x: 12, y: -8, z: 0 },
  rotation: { x: 0, y: 0, z: Math.sin(TURN / 2), w: Math.cos(TURN / 2) },
};

const [SOUTH, NORTH, WEST, DOWN]: Point[] = [
  [0, -1, 0],
  [0, 1, 0],
  [-1, 0, 0],
  [0, 0, -1],
];

type Fields = Annotation['fields'];

interface Seed extends Fields {
  by: User;
  zone: string;
  comments?: [by: User, html: string][];
}

function turned([x, y, z]: Point): Fields['position'] {
  const [cos, sin] = [Math.cos(TURN), Math.sin(TURN)];
  return { x: x * cos - y * sin, y: x * sin + y * cos, z };
}

/** Pins an annotation on an element of the building's IFC file, where the project has placed it. */
function pinned(
  building: Building,
  element: string,
  facing: Point,
): Pick<Fields, 'position' | 'normal' | 'modelElementGUIDs'> {
  const { globalId, point } = building.pinOn(element, facing);
  const [at, by] = [turned(point), placement.translation];
  return {
    position: { x: at.x + by.x, y: at.y + by.y, z: at.z + by.z },
    normal: turned(facing),
    modelElementGUIDs: [globalId],
  };
}

function seedsOf(building: Building, [owner, manager, surveyor, architect]: User[]): Seed[] {
  const [ground, upper] = building.floors.map(({ name }) => name);
  const [firstRoom, secondRoom] = building.floors[0].zones;
  return [
    {
      annotationType: 'Issue',
      title: 'Duct clashes with slab',
      description: '<p>The supply duct runs <b>80 mm</b> above its modelled height.</p>',
      ...pinned(building, `${upper}/Slab/1`, DOWN),
      assignedTo: [manager.id],
      dueDate: '2025-09-30',
      priority: 8,
      labels: ['MEP', 'Clash'],
      by: surveyor,
      zone: ground,
      comments: [[manager, '<p>To be rerouted before the ceiling is closed.</p>']],
    },
    {
      annotationType: 'Note',
      title: 'Control point 1',
      ...pinned(building, `${ground}/West wall/1`, WEST),
      by: owner,
      zone: firstRoom,
    },
    {
      annotationType: 'Private note',
      title: 'Rescan stairs',
      position: { x: 18, y: 1, z: 1 },
      by: owner,
      zone: secondRoom,
    },
    {
      annotationType: 'Issue',
      title: 'Crack above the entrance',
      description: '<p>It is 2 mm wide.</p><p>Fit a gauge &amp; read it weekly.</p>',
      ...pinned(building, `${ground}/South wall/1`, SOUTH),
      assignedTo: [architect.id, surveyor.id],
      dueDate: '2025-11-14',
      priority: 10,
      labels: ['Structure'],
      by: manager,
      zone: ground,
      comments: [
        [surveyor, '<p>The gauge is fitted.</p>'],
        [architect, '<p>No movement after two weeks.</p>'],
      ],
    },
    {
      annotationType: 'Resolved',
      title: 'Window lets in rain',
      description: '<p>Water collects on the sill.</p>',
      ...pinned(building, `${upper}/North window 1/1`, NORTH),
      assignedTo: [architect.id],
      priority: 5,
      labels: ['Envelope'],
      by: surveyor,
      zone: upper,
      comments: [[architect, '<p>Sealed again, and dry under a hose.</p>']],
    },
  ];
}

export function seedAnnotations(state: CintooState, project: Project, building: Building): void {
  const at = project.createdAt;
  const seeds = seedsOf(building, state.account.users);
  project.annotations = seeds.map(({ by, zone, comments = [], ...fields }, index) => ({
    ...state.newRecord('annotation', by, at),
    workzone: project.workzones.find(({ name }) => name === zone) ?? project.workzones[0],
    number: index + 1,
    fields: { ...fields, savedView: { type: 'legacy' } },
    attachments: [],
    comments: comments.map(([author, description], days) => ({
      ...state.newRecord('annotation-comment', author, new Date(+at + days * 86_400_000)),
      description,
      attachments: [],
    })),
    integrations: [],
  }));
  const [issue] = project.annotations;
  issue.fields.imgBlobName = project.coverBlobName;
  issue.attachments = project.files.slice(0, 1).map((file) => ({
    ...state.newIdentity('annotation-attachment'),
    blobName: file.blobName,
    file,
  }));
  issue.integrations.push({ type: 'AUTODESK', requestedAt: at });
}
