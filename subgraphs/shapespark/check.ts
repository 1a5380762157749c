import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import type { ShapesparkApi } from './api.js';
import { thumbnailUrlOf } from './scenes/pictures.js';

const NO_ADMIN = 'The source has no "clientId" and "adminToken".';
const NO_TOKEN = "The gateway holds no user's token, so it cannot publish.";

/** Tries each read route, and every token, since each can go stale by itself. */
export async function* checkRoutes(
  { users, scenes, credentials }: ShapesparkApi,
  tokenHolders: readonly string[],
): AsyncGenerator<CheckResult> {
  const managed = yield* probe('List users', credentials.hasAdmin ? () => users.list() : NO_ADMIN);
  const first = managed?.items.at(0);
  const noUser = credentials.hasAdmin ? 'There is no user to try it on.' : NO_ADMIN;
  yield* probe(
    "List a user's scenes as the admin",
    first ? () => scenes.listAsAdmin(first.username) : noUser,
  );

  let thumbnailUrl: string | null | undefined;
  for (const username of tokenHolders) {
    yield* probeAs(username, 'Read the plan', () => users.plan(username));
    const own = yield* probeAs(username, 'List scenes', () => scenes.list(username));
    thumbnailUrl ??= own?.items.map(thumbnailUrlOf).find(Boolean);
  }
  if (tokenHolders.length === 0) {
    yield* probe('Read the plan', NO_TOKEN);
    yield* probe('List scenes', NO_TOKEN);
  }

  const picture = thumbnailUrl;
  yield* probe(
    "Download a scene's thumbnail",
    picture ? () => scenes.probePicture(picture) : 'No scene with pictures was listed.',
  );
  yield* probe("Download a scene's panorama", 'Shapespark has no list of the names of panoramas.');
}

/** A report shows each subject, so the user is named in the detail. */
async function* probeAs<T>(
  username: string,
  subject: string,
  call: () => Promise<T>,
): AsyncGenerator<CheckResult, T | undefined> {
  let value: T | undefined;
  for await (const result of probe(subject, async () => (value = await call()))) {
    yield { ...result, detail: `As "${username}". ${result.detail ?? ''}`.trim() };
  }
  return value;
}
