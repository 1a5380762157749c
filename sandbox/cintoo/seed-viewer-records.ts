import { cropFields } from './crops.js';
import type { Project } from './records.js';
import type { CintooState } from './state.js';

/** Adds a measurement, a crop and a share link. The crop's texts stand for an unknown notation. */
export function seedViewerRecords(state: CintooState, project: Project): void {
  const [workzone] = project.workzones;
  const scan = project.files.find(({ format }) => format.category === 'scan');
  const record = (type: string) => ({
    ...state.newRecord(type, project.owner, project.createdAt),
    workzone,
  });
  const floor = { x: 14, y: -4, z: 0 };
  project.measurements = [
    { ...record('measurement'), name: 'Headroom', points: [floor, { ...floor, z: 2.75 }], scan },
  ];
  const crop = cropFields.parse({
    name: 'Plant room',
    crop: 'planes',
    actualCrop: 'planes from the camera',
    rotation: 'none',
    cameraType: 'overview',
    cameraState: 'from above',
    scan: scan?.uuid ?? '',
  });
  project.crops = [{ ...record('crop'), fields: crop }];
  const shown = { notes: true, issues: false, measurements: true, crops: false, tags: false };
  const shareOptions = { ...shown, workzones: false };
  project.shareLinks = [
    {
      ...record('sharelink'),
      fields: { name: 'Client review', membershipRequired: true, shareOptions },
    },
  ];
}
