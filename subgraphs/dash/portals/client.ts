import { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import type { InputFields } from '../../../platform/graph/index.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { clearable, DashClient, enveloped, type Found, type Window } from '../api.js';
import { DashVisitorAccess } from '../collections/types.js';
import { matchAll, type Sort } from '../search/criteria.js';
import type {
  DashCreatePortalInput,
  DashSendPortalEmailInput,
  DashUpdatePortalInput,
} from './inputs.js';
import type { DashPortal } from './types.js';

const portalWire = z
  .object({
    id: z.string(),
    name: z.string(),
    currentSlug: z.string(),
    slugs: z.array(z.string()),
    whitelistedFolderFieldOptionIds: z.array(z.string()),
    welcomeMessage: z.object({ title: z.string().nullish(), body: z.string().nullish() }).nullish(),
    showRecentlyAddedAssets: z.boolean(),
    assetPermittedActions: z.enum(DashVisitorAccess).default(DashVisitorAccess.VIEW_AND_DOWNLOAD),
    passcode: z.string().nullish(),
  })
  .transform(({ id, currentSlug: slug, whitelistedFolderFieldOptionIds: folderIds, ...rest }) => ({
    ...rest,
    portalId: id,
    slug,
    folderIds,
    hasPasscode: Boolean(rest.passcode),
  }));

/** Every reply holds a passcode or a token, so none is cached. */
export class PortalsClient extends DashClient {
  page(order: Sort['order'], window: Window): Promise<Found<Unbound<DashPortal>>> {
    const search = { criterion: matchAll, sorts: [{ field: 'NAME', order }] };
    return this.search('/portal-searches', portalWire, search, window, { fresh: true });
  }

  find(id: string): Promise<Unbound<DashPortal> | null> {
    return this.http.find('/portals/{id}', enveloped(portalWire), {
      params: { id },
      fresh: true,
    });
  }

  create({ folderIds, ...rest }: InputFields<DashCreatePortalInput>): Promise<Unbound<DashPortal>> {
    const json = { ...rest, whitelistedFolderFieldOptionIds: folderIds };
    return this.http.post('/portals', enveloped(portalWire), { json });
  }

  update(
    id: string,
    { folderIds, passcode, ...rest }: InputFields<DashUpdatePortalInput, 'portalId'>,
  ): Promise<Unbound<DashPortal>> {
    return this.http.patch('/portals/{id}', enveloped(portalWire), {
      params: { id },
      json: { ...rest, whitelistedFolderFieldOptionIds: folderIds, passcode: clearable(passcode) },
    });
  }

  async delete(id: string): Promise<void> {
    await this.http.send('DELETE', '/portals/{id}', { params: { id } });
  }

  /** This route takes no bearer token, so a 401 is about the passcode and not about our sign-in. */
  async accessToken(id: string, passcode?: string | null): Promise<string> {
    if (passcode && /[^ -~\u00a0-\u00ff]/.test(passcode)) {
      throw new UserError(
        'INVALID_INPUT',
        'Dash takes a passcode in an HTTP header, which cannot hold this one.',
        ['passcode'],
      );
    }
    const headers = passcode ? { authorization: `Passcode ${passcode}` } : undefined;
    const wire = enveloped(z.object({ accessToken: z.string() }));
    try {
      const options = { params: { id }, headers, anonymous: true, fresh: true };
      return (await this.http.get('/portals/{id}/access-token', wire, options)).accessToken;
    } catch (error) {
      if (!isSourceRefused(error, 401)) throw error;
      throw new UserError('WRONG_PASSCODE', 'Dash did not accept the passcode.', ['passcode']);
    }
  }

  async sendEmail(json: InputFields<DashSendPortalEmailInput>): Promise<void> {
    await this.http.send('POST', '/portal-emails', { json });
  }
}
