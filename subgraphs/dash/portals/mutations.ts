import { Ctx, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { requireScope } from '../../../platform/access/caller.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { displayName } from '../../../platform/values/schemas.js';
import { emailAddress, omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import { DashVisitorAccess } from '../collections/types.js';
import { sessions } from '../vendor.js';
import {
  DashCreatePortalInput,
  DashCreatePortalTokenInput,
  DashDeletePortalInput,
  DashPortalPayload,
  DashPortalTokenPayload,
  DashSendPortalEmailInput,
  DashSendPortalEmailPayload,
  DashUpdatePortalInput,
} from './inputs.js';

const slug = z.string().regex(/^\S+$/, 'Expected a slug with no spaces');
const passcode = z.string().min(1, 'Expected a passcode, or null for none');
const greeting = z.object({ title: z.string().nullish(), body: z.string().nullish() });

const portalChanges = z.object({
  name: unclearable(displayName),
  slug: unclearable(slug),
  folderIds: unclearable(z.array(z.string())),
  welcomeMessage: unclearable(greeting),
  showRecentlyAddedAssets: unclearable(z.boolean()),
  assetPermittedActions: unclearable(z.enum(DashVisitorAccess)),
  passcode: passcode.nullish(),
});
const newPortal = z.object({
  name: displayName,
  slug,
  folderIds: z.array(z.string()),
  welcomeMessage: omittable(greeting),
  showRecentlyAddedAssets: omittable(z.boolean()),
  assetPermittedActions: omittable(z.enum(DashVisitorAccess)),
  passcode: omittable(passcode),
});
const emailRules = z.object({ portalId: z.string(), email: emailAddress });

@Resolver()
export class PortalMutations {
  @Mutation(() => DashPortalPayload, {
    nullable: true,
    description: 'Opens some Dash folders to visitors.',
  })
  @Requires('VENDOR_WRITE')
  async dashCreatePortal(
    @Input(() => DashCreatePortalInput) input: DashCreatePortalInput,
    @Ctx() context: Context,
  ): Promise<DashPortalPayload> {
    if (input.passcode != null)
      requireScope(context.caller, ['ADMIN'], "Setting a portal's passcode");
    const session = sessions.named(context, input.source);
    const {
      welcomeMessage = {},
      showRecentlyAddedAssets = false,
      ...rest
    } = checkInput(newPortal, input);
    const portal = await session.portals.create({
      ...rest,
      welcomeMessage,
      showRecentlyAddedAssets,
    });
    return { portal: session.bind(portal) };
  }

  @Mutation(() => DashPortalPayload, { nullable: true, description: 'Changes a Dash portal.' })
  @Requires('VENDOR_WRITE')
  async dashUpdatePortal(
    @Input(() => DashUpdatePortalInput) input: DashUpdatePortalInput,
    @Ctx() context: Context,
  ): Promise<DashPortalPayload> {
    if (input.passcode !== undefined)
      requireScope(context.caller, ['ADMIN'], "Changing a portal's passcode");
    const session = sessions.named(context, input.source);
    const changes = checkInput(portalChanges, input);
    if (changes.welcomeMessage) {
      // Dash replaces the message whole.
      const before = (await session.portals.find(input.portalId))?.welcomeMessage;
      const { title = before?.title, body = before?.body } = changes.welcomeMessage;
      changes.welcomeMessage = { title, body };
    }
    const portal = await session.portals.update(input.portalId, changes);
    return { portal: session.bind(portal) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a Dash portal. Its folders and assets stay.',
  })
  @Requires('VENDOR_WRITE')
  async dashDeletePortal(
    @Input(() => DashDeletePortalInput) input: DashDeletePortalInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    await sessions.named(context, input.source).portals.delete(input.portalId);
    return { deletedId: input.portalId };
  }

  @Mutation(() => DashSendPortalEmailPayload, {
    nullable: true,
    description: 'Has Dash email someone a link to a portal.',
  })
  @Requires('VENDOR_WRITE')
  async dashSendPortalEmail(
    @Input(() => DashSendPortalEmailInput) input: DashSendPortalEmailInput,
    @Ctx() context: Context,
  ): Promise<DashSendPortalEmailPayload> {
    await sessions.named(context, input.source).portals.sendEmail(checkInput(emailRules, input));
    return { sentTo: input.email };
  }

  @Mutation(() => DashPortalTokenPayload, {
    nullable: true,
    description: 'Gets the token that a visitor of a Dash portal would have.',
  })
  @Requires('ADMIN')
  async dashCreatePortalToken(
    @Input(() => DashCreatePortalTokenInput) input: DashCreatePortalTokenInput,
    @Ctx() context: Context,
  ): Promise<DashPortalTokenPayload> {
    const session = sessions.named(context, input.source);
    return { accessToken: await session.portals.accessToken(input.portalId, input.passcode) };
  }
}
