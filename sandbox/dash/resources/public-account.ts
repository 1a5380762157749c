import { z } from 'zod';
import { contentOf } from '../../kit/index.js';
import type { Api } from '../api.js';
import { read } from '../errors.js';
import { namedColumns, single, type Dialect } from '../search/criterion.js';
import { search, searchRequest } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope } from '../wire.js';

const accentColour = '#1f5f8b';
const logo = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path d="M4 28V12l12-8 12 8v16z" fill="${accentColour}"/></svg>`;

const dialect: Dialect<DashState> = {
  comparisons: ['FIELD_EQUALS'],
  column: namedColumns<DashState>({ SUBDOMAIN: single((account) => account.subdomain) }, {}),
};

/** Adds the routes that describe an account to anyone, before they sign in. */
export function publicAccountRoutes(api: Api, state: DashState): void {
  const logoUrl = state.media.publish('logo', contentOf('logo.svg', 'image/svg+xml', logo));
  const branding = { accentColour, logoUrl, faviconUrl: logoUrl, loginImageUrl: null };

  api.anonymous('POST', '/publicly-available-account-data-searches', ({ body }) =>
    search([state], read(searchRequest, body), dialect, ({ accountId, subdomain }) =>
      envelope({ id: accountId, subdomain, ...branding }),
    ),
  );

  api.anonymous('POST', '/theme-searches', ({ body }) =>
    search([state], read(searchRequest, body), dialect, ({ accountId }) =>
      envelope({
        ...branding,
        homepageImageUrl: null,
        showRecentlyAddedAssets: true,
        contextType: 'ACCOUNT',
        contextId: accountId,
      }),
    ),
  );

  api.anonymous('POST', '/subdomain-availability-check', ({ body }) => {
    const { subdomain } = read(z.object({ subdomain: z.string() }), body);
    return { subdomain, isAvailable: subdomain.toLowerCase() !== state.subdomain };
  });
}
