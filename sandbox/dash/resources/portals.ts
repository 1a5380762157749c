import { z } from 'zod';
import type { Portal } from '../account/records.js';
import type { Api } from '../api.js';
import { badRequest, DashError, found, read } from '../errors.js';
import { namedColumns, single, type Dialect } from '../search/criterion.js';
import { search, searchRequest } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, patch, type Envelope } from '../wire.js';

const newPortal = z.object({
  name: z.string().min(1),
  slug: z.string().min(1),
  whitelistedFolderFieldOptionIds: z.array(z.string()),
  welcomeMessage: z.object({ title: z.string().nullish(), body: z.string().nullish() }),
  showRecentlyAddedAssets: z.boolean(),
  passcode: z.string().nullish(),
  assetPermittedActions: z.enum(['VIEW', 'VIEW_AND_DOWNLOAD']).nullish(),
});
const portalPatch = z.object({
  name: newPortal.shape.name.nullish(),
  slug: newPortal.shape.slug.nullish(),
  whitelistedFolderFieldOptionIds: newPortal.shape.whitelistedFolderFieldOptionIds.nullish(),
  welcomeMessage: newPortal.shape.welcomeMessage.nullish(),
  showRecentlyAddedAssets: z.boolean().nullish(),
  passcode: z.object({ value: z.string().nullable() }).nullish(),
  assetPermittedActions: newPortal.shape.assetPermittedActions,
});

const dialect: Dialect<Portal> = {
  comparisons: [],
  column: namedColumns<Portal>({}, { NAME: single((portal) => portal.name) }),
};

export function portalRoutes(api: Api, state: DashState): void {
  const { accountId, portals } = state;
  const wire = (portal: Portal): Envelope => envelope({ ...portal, accountId });
  const portalWith = (id: string): Portal => found(portals.get(id), 'Portal');

  function check(request: Omit<z.infer<typeof portalPatch>, 'passcode'>, self?: Portal): void {
    const { slug } = request;
    if (
      slug &&
      [...portals.values()].some((other) => other !== self && other.slugs.includes(slug))
    ) {
      throw badRequest(`The slug ${slug} is already in use`);
    }
    for (const id of request.whitelistedFolderFieldOptionIds ?? []) {
      if (state.options.get(id)?.fieldId !== state.folderField.id) {
        throw badRequest(`No folder has the id ${id}`);
      }
    }
  }

  api.admin('POST', '/portals', ({ body }) => {
    const request = read(newPortal, body);
    check(request);
    const { slug, passcode, assetPermittedActions, ...rest } = request;
    const portal: Portal = {
      id: state.newId(),
      ...rest,
      currentSlug: slug,
      slugs: [slug],
      passcode: passcode ?? null,
      assetPermittedActions: assetPermittedActions ?? 'VIEW_AND_DOWNLOAD',
    };
    portals.set(portal.id, portal);
    return wire(portal);
  });

  api.admin('GET', '/portals/:id', ({ id }) => wire(portalWith(id)));

  api.admin('PATCH', '/portals/:id', ({ id, body }) => {
    const portal = portalWith(id);
    const request = read(portalPatch, body);
    check(request, portal);
    const { slug, passcode, ...changes } = request;
    if (slug) patch(portal, { currentSlug: slug, slugs: [...new Set([slug, ...portal.slugs])] });
    if (passcode) portal.passcode = passcode.value;
    return wire(patch(portal, changes));
  });

  api.admin('DELETE', '/portals/:id', ({ id }) => void portals.delete(portalWith(id).id));

  api.admin('POST', '/portal-searches', ({ body }) =>
    search(portals.values(), read(searchRequest, body), dialect, wire),
  );

  api.anonymous('GET', '/portals/:id/access-token', async ({ id, authorization }) => {
    const { passcode } = portalWith(id);
    if (passcode !== null && authorization !== `Passcode ${passcode}`) throw new DashError(401);
    return envelope({ accessToken: await state.tokens.issueAccessToken(id) });
  });

  api.admin('POST', '/portal-emails', ({ body }) => {
    const { portalId, email } = read(z.object({ portalId: z.string(), email: z.email() }), body);
    state.emails.push({ to: email, text: `${portalWith(portalId).name} was shared with you.` });
  });
}
