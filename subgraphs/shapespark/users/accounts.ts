// Makes the changes to a user that the roster and the index must follow.
import { ApiError } from '../../../platform/errors/errors.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { type Owner, projectListing, sceneListing } from '../listing.js';
import type { ShapesparkSession } from '../session.js';
import type { NewUser } from './client.js';

/** Returns the new user's token. */
export function createUser({ source, api }: ShapesparkSession, user: NewUser): Promise<string> {
  const { username } = user;
  return source.adapter.roster.hold(async (roster) => {
    const token = await api.users.create(user);
    roster.setToken(username, token);
    await source.index.put(projectListing({ username, key: roster.keyOf(username) }));
    return token;
  });
}

export async function changeToken(session: ShapesparkSession, username: string): Promise<string> {
  const { token, key } = await session.source.adapter.roster.hold(async (roster) => {
    const token = await session.api.users.changeToken(username);
    roster.setToken(username, token);
    return { token, key: roster.keyOf(username) };
  });
  await reindexUser(session, { username, key });
  return token;
}

export async function renameUser(
  session: ShapesparkSession,
  username: string,
  newUsername: string,
): Promise<void> {
  const store = session.source.adapter.roster;
  const key = await store.hold(async (roster) => {
    // The rename is stored first, so that if the answer is lost, the next sync knows the user under
    // either name.
    roster.expectRename(username, newUsername);
    await store.save(roster);
    await session.api.users.changeUsername(username, newUsername).catch((error: unknown) => {
      if (!(error instanceof ApiError) || isSourceRefused(error)) roster.expectRename(username);
      throw error;
    });
    roster.rename(username, newUsername);
    return roster.keyOf(newUsername);
  });
  await reindexUser(session, { username: newUsername, key });
}

export function deleteUser({ source, api }: ShapesparkSession, username: string): Promise<void> {
  return source.adapter.roster.hold(async (roster) => {
    await api.users.delete(username);
    const key = roster.keyOf(username);
    roster.release(username);
    await source.index.remove('Project', key);
  });
}

/**
 * Indexes a user's scenes again. Their URLs hold the username, and only a token's holder is shown
 * their pictures.
 */
async function reindexUser(session: ShapesparkSession, owner: Owner): Promise<void> {
  const scenes = await session.scenesOf(owner.username).catch((error: unknown) => {
    // The change is made and must be reported. The next sync brings the scenes up to date.
    if (error instanceof ApiError) return { items: [] };
    throw error;
  });
  const listings = scenes.items.map((scene) => sceneListing(owner, scene));
  await session.source.index.put(projectListing(owner), ...listings);
}
