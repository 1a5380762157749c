// Saves and restores the small Dash library that a recorded installation was connected to.
import { type DashStandIn, startDash } from '../../../sandbox/dash/index.js';
import { measure } from '../../../sandbox/dash/account/asset-file.js';
import { contentOf } from '../../../sandbox/kit/index.js';

/** The refresh token in the configuration. It is used up while the release is recorded. */
export const FIRST_TOKEN = 'the-first-refresh-token';

export type Library = Awaited<ReturnType<typeof saveLibrary>>;

export async function startEmptyDash() {
  const dash = await startDash({ buildings: [] });
  dash.state.tokens.rotateRefreshTokens = true;
  dash.state.tokens.revokeRefreshTokens();
  return dash;
}

export function configFor(dash: DashStandIn) {
  return {
    sources: { brand: { ...dash.source, refreshToken: FIRST_TOKEN, syncEvery: 'never' } },
    webhooks: { allowedNetworks: ['127.0.0.1/32'] },
  };
}

export async function saveLibrary({ state }: DashStandIn) {
  const assets = state.assets.list().map(async ({ position, files, ...asset }) => ({
    ...asset,
    files: await Promise.all(
      files.map(async ({ id, filename, dateAdded, content }) => {
        const base64 = (await content.bytes()).toString('base64');
        return { id, filename, dateAdded, mediaType: content.mediaType, base64 };
      }),
    ),
  }));
  return {
    options: state.options.all(),
    assets: await Promise.all(assets),
    refreshToken: [...state.tokens.refreshTokens.keys()][0],
    nextId: state.newId(),
  };
}

/**
 * Starts a stand-in as the release left it. It accepts only the refresh token that was stored.
 */
export async function restoreLibrary({ options, assets, refreshToken, nextId }: Library) {
  const dash = await startEmptyDash();
  const { state } = dash;
  state.tokens.refreshTokens.set(refreshToken, state.admin.id);
  for (const option of options) if (!state.options.get(option.id)) state.options.add(option);
  for (const asset of assets) {
    const files = asset.files.map(({ id, filename, dateAdded, mediaType, base64 }) => {
      const bytes = Buffer.from(base64, 'base64');
      return { ...measure(contentOf(filename, mediaType, bytes), bytes), id, dateAdded };
    });
    state.assets.add({ ...asset, files });
  }
  // The stand-in gives the same ids on every run, and those up to this one are taken.
  for (let count = 0; count < 1000 && state.newId() !== nextId; count++);
  return dash;
}
