import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { sessions } from '../session.js';
import {
  CintooCreateShareLinkInput,
  CintooDeleteShareLinkInput,
  CintooUpdateShareLinkInput,
  newShareLink,
  shareLinkChanges,
} from './inputs.js';
import { type CintooShareLink, CintooShareLinkPayload } from './types.js';

async function linkNamedIn(
  context: Context,
  input: CintooDeleteShareLinkInput,
): Promise<CintooShareLink> {
  const session = await sessions.named(context, input.source).project(input.projectId);
  const link = await session.api.shareLinks.find(session.path, input.shareLinkId);
  if (!link) throw notFound('Cintoo share link', ['shareLinkId']);
  return session.bind(link);
}

@Resolver()
export class ShareLinkMutations {
  @Mutation(() => CintooShareLinkPayload, {
    nullable: true,
    description: "Makes a URL that opens a Cintoo work zone in Cintoo's viewer.",
  })
  @Requires('ADMIN')
  async cintooCreateShareLink(
    @Input(() => CintooCreateShareLinkInput) input: CintooCreateShareLinkInput,
    @Ctx() context: Context,
  ): Promise<CintooShareLinkPayload> {
    const link = checkInput(newShareLink, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    return { shareLink: session.bind(await session.api.shareLinks.create(session.path, link)) };
  }

  @Mutation(() => CintooShareLinkPayload, {
    nullable: true,
    description: 'Changes the given fields of a Cintoo share link.',
  })
  @Requires('ADMIN')
  async cintooUpdateShareLink(
    @Input(() => CintooUpdateShareLinkInput) input: CintooUpdateShareLinkInput,
    @Ctx() context: Context,
  ): Promise<CintooShareLinkPayload> {
    const changes = checkInput(shareLinkChanges, input);
    const { session, ...link } = await linkNamedIn(context, input);
    const saved = await session.withLock(link.id, () =>
      session.api.shareLinks.update(session.path, link, changes),
    );
    return { shareLink: session.bind(saved) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Revokes a Cintoo share link.' })
  @Requires('ADMIN')
  async cintooDeleteShareLink(
    @Input(() => CintooDeleteShareLinkInput) input: CintooDeleteShareLinkInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { session, ...link } = await linkNamedIn(context, input);
    await session.api.shareLinks.delete(session.path, link);
    return { deletedId: link.id };
  }
}
