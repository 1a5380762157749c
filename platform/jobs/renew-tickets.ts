import { ADMIN_ID, type Callers } from '../access/callers.js';
import type { Database } from '../db/database.js';

/**
 * The admin key's jobs carry a ticket that is signed with the secret. Signing them again lets them
 * run, or be retried, after the previous secret has been removed.
 */
export async function signJobsAgain(db: Database, callers: Callers): Promise<void> {
  const jobs = db.read.selectFrom('jobs').select('caller').distinct();
  for (const { caller: ticket } of await jobs.where('owner', '=', ADMIN_ID).execute()) {
    // A ticket from an earlier admin key stays invalid.
    const caller = await callers.redeem(ticket).catch(() => undefined);
    const renewed = caller && callers.ticketOf(caller);
    if (!renewed || renewed === ticket) continue;
    await db.write
      .updateTable('jobs')
      .set({ caller: renewed })
      .where((where) => where.and({ owner: ADMIN_ID, caller: ticket }))
      .execute();
  }
}
