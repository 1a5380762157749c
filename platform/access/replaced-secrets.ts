// The secrets that keys had before they were rotated. Each works until its grace period ends.
import type { Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';

export type ReplacedSecret = Tables['replaced_secrets'];

/** A key keeps this many, so that rotating it again and again cannot fill the database. */
const MAX_KEPT = 10;

/**
 * Stores a secret that has just been replaced. The key's older secrets end no later than it does, so
 * a rotation with no grace period ends them all.
 */
export async function keepReplaced(write: Sql, secret: ReplacedSecret): Promise<void> {
  const { key_id, number, grace_ends_at } = secret;
  await write
    .deleteFrom('replaced_secrets')
    .where('key_id', '=', key_id)
    .where('number', '<=', number - MAX_KEPT)
    .execute();
  await write
    .updateTable('replaced_secrets')
    .set({ grace_ends_at })
    .where('key_id', '=', key_id)
    .where('grace_ends_at', '>', grace_ends_at)
    .execute();
  await write.insertInto('replaced_secrets').values(secret).execute();
}

export function findReplaced(
  read: Sql,
  by: Pick<ReplacedSecret, 'secret_hash'> | Pick<ReplacedSecret, 'key_id' | 'number'>,
): Promise<ReplacedSecret | undefined> {
  const secrets = read.selectFrom('replaced_secrets').selectAll();
  return secrets.where((where) => where.and(by)).executeTakeFirst();
}
