import { z } from 'zod';
import { type Api, flag, requireManager } from './api.js';
import { parse } from './errors.js';
import { byRef } from './ids.js';
import type { File, Project } from './records.js';

const period = z.object({ from: z.iso.date().optional(), until: z.iso.date().optional() });

const dayOf = ({ createdAt }: File): string => createdAt.toISOString().slice(0, 10);

/** Only uploads of scans are counted, since the stand-in keeps no record of the other actions. */
function rowsOf(project: Project, isInPeriod: (day: string) => boolean): object[] {
  const rows = new Map<string, { scansUploaded: number }>();
  for (const scan of project.files) {
    const date = dayOf(scan);
    if (scan.format.category !== 'scan' || !isInPeriod(date)) continue;
    const { id: userId, email, profile } = scan.createdBy;
    const key = `${date} ${userId}`;
    const row = {
      date,
      userId,
      firstName: profile?.firstName ?? 'Anonymous',
      lastName: profile?.lastName,
      email,
      company: profile?.company,
      projectId: project.id,
      projectName: project.name,
      scansUploaded: (rows.get(key)?.scansUploaded ?? 0) + 1,
      scansDownload: 0,
      '360ImagesUploaded': 0,
      cropsDownloaded: 0,
      unifiedMeshesCreated: 0,
      tagsUploaded: 0,
      tagsDownloaded: 0,
    };
    rows.set(key, row);
  }
  return [...rows.values()];
}

export function addUsage(api: Api): void {
  api.account('GET', '/subscriptions/:subscription/usage-report', (call) => {
    requireManager(call, 'view-usage-report', 'account:subscriptions:read');
    const { account, params } = call;
    const subscription = byRef('subscription', account.subscriptions, params.subscription);
    const { from = '0', until = '9' } = parse(period, call.query);
    const includeDeleted = flag(call, 'includeDeleted');
    return account.projects
      .filter((each) => each.subscription === subscription && (includeDeleted || !each.deleted))
      .flatMap((project) => rowsOf(project, (day) => day >= from && day <= until));
  });
}
