import { z } from 'zod';
import { type Api, may, type ProjectCall } from './api.js';
import { timestamp } from './audit.js';
import { CintooError, forbidden, notFound, parse } from './errors.js';
import type { ShareLink } from './records.js';
import { targetWorkzone } from './workzones.js';

const password = z.string().refine((text) => {
  const classes = [/[A-Z]/, /[a-z]/, /\d/, /[^A-Za-z\d]/].filter((each) => each.test(text));
  return text.length >= 24 || (text.length >= 12 && classes.length >= 3);
}, 'is too weak');

const flag = z.boolean();
const replacement = z.object({
  name: z.string().min(1).max(255),
  sharedWorkzonesIds: z.array(z.string()).nullable(),
  password: password.or(z.literal('')).nullable(),
  expiresAt: z.iso.datetime().nullable(),
  logoBlob: z.string().nullable(),
  membershipRequired: flag,
  shareOptions: z.object({
    workzones: flag,
    notes: flag,
    issues: flag,
    measurements: flag,
    crops: flag,
    tags: flag,
  }),
  savedView: z.looseObject({ type: z.string() }).nullable(),
});
const creation = replacement
  .extend({ workzoneId: z.string(), password: password.nullable() })
  .partial({
    sharedWorkzonesIds: true,
    password: true,
    expiresAt: true,
    logoBlob: true,
    savedView: true,
  });

function showLink({ origin }: ProjectCall, link: ShareLink): object {
  return {
    id: link.id,
    type: 'sharelink',
    link: `${origin}/share/${link.uuid}`,
    workzoneId: link.workzone.id,
    sharedWorkzonesIds: [],
    expiresAt: null,
    logoBlob: null,
    savedView: null,
    ...link.fields,
    passwordProtected: Boolean(link.password),
    createdBy: link.createdBy.id,
    createdAt: timestamp(link.createdAt),
  };
}

function mayUse(
  call: ProjectCall,
  { workzone, createdBy }: ShareLink,
  use: 'read' | 'write',
): boolean {
  const isOwn = createdBy === call.user && may(call, `workzone:own-share-links:${use}`, workzone);
  return isOwn || may(call, `workzone:share-links:${use}`, workzone);
}

/** A link is named only by its URN, which a refusal quotes as those of other records do. */
function linkTo(use: 'read' | 'write', call: ProjectCall): ShareLink {
  const link = call.project.shareLinks?.find(({ id }) => id === call.params.link);
  if (!link) throw notFound('sharelink', call.params.link);
  if (mayUse(call, link, use)) return link;
  throw new CintooError(403, `${use}-sharelink-forbidden`, `You may not ${use} ${link.uuid}`);
}

function apply(
  call: ProjectCall,
  link: ShareLink,
  input: Partial<z.infer<typeof replacement>>,
): void {
  const { password, sharedWorkzonesIds, ...rest } = input;
  const zones = (sharedWorkzonesIds ?? []).map((urn) => targetWorkzone(call, urn).id);
  link.fields = { ...rest, sharedWorkzonesIds: zones };
  link.password = password ?? link.password;
}

export function addShareLinks(api: Api): void {
  api.read('GET', '/share-links', (call) =>
    (call.project.shareLinks ?? [])
      .filter((link) => mayUse(call, link, 'read'))
      .map((link) => showLink(call, link)),
  );

  api.read('GET', '/share-links/:link', (call) => showLink(call, linkTo('read', call)));

  api.write('POST', '/share-links', (call) => {
    const { workzoneId, ...input } = parse(creation, call.body);
    const workzone = targetWorkzone(call, workzoneId);
    const link = { ...call.state.newRecord('sharelink', call.user), workzone, fields: {} };
    if (!mayUse(call, link, 'write')) {
      throw forbidden('create-sharelink', 'workzone:own-share-links:write');
    }
    apply(call, link, input);
    (call.project.shareLinks ??= []).push(link);
    call.reply.code(201);
    return showLink(call, link);
  });

  api.write('PUT', '/share-links/:link', (call) => {
    const link = linkTo('write', call);
    apply(call, link, parse(replacement, call.body));
    return showLink(call, link);
  });

  api.write('DELETE', '/share-links/:link', (call) => {
    const link = linkTo('write', call);
    call.project.shareLinks = call.project.shareLinks?.filter((other) => other !== link);
  });
}
