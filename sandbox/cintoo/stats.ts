import type { Project, Workzone } from './records.js';

export interface Stats {
  scanCount: number;
  scanSize: number;
  geoImageCount: number;
  tagCount: number;
}

/** Counts what a project holds, or one of its work zones without those below it. */
export function statsOf(project: Project, only?: Workzone): Stats {
  const counts = ({ workzone }: { workzone: Workzone }) => !only || workzone === only;
  const files = project.files.filter(counts);
  const scans = files.filter(({ format }) => format.category === 'scan');
  const tags = project.tagLists.filter(counts).flatMap((list) => list.tags);
  return {
    scanCount: scans.length,
    scanSize: scans.reduce((sum, scan) => sum + (scan.captureSize ?? scan.size ?? 0), 0),
    geoImageCount: files.filter(({ format }) => format.category === 'geoImage').length,
    tagCount: tags.filter((tag) => !tag.deleted).length,
  };
}
