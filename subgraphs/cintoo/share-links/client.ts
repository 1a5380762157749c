// Cintoo warns that a link with no password "will be freely usable by anyone with its id". So the id
// is as secret as the URL: no reply is cached, and callers and the audit log see only its digest.
import { z } from 'zod';
import { UserError } from '../../../platform/errors/errors.js';
import { digestOf } from '../../../platform/values/ids.js';
import { timestamp } from '../../../platform/values/times.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { lookUp, type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { PROJECT, type ProjectPath } from '../routes.js';
import { auditFields, listOf, optionalText } from '../wire.js';
import type { newShareLink, shareLinkChanges } from './inputs.js';
import { type CintooShareLink, shareables } from './types.js';

const LINKS = `${PROJECT}/share-links`;
const LINK = `${LINKS}/{secretUrn}`;

/** What guards a link is required here, so that an update never opens one by taking a default. */
const linkWire = z
  .object({
    ...auditFields,
    id: z.string(),
    name: optionalText,
    link: z.string(),
    workzoneId: optionalText,
    sharedWorkzonesIds: listOf(z.string()),
    expiresAt: timestamp.nullable(),
    passwordProtected: z.boolean(),
    membershipRequired: z.boolean(),
    shareOptions: z.record(z.string(), z.boolean()),
    logoBlob: optionalText,
    savedView: z.unknown().optional(),
  })
  .transform(({ id, link, passwordProtected, logoBlob, sharedWorkzonesIds, ...rest }) => ({
    ...rest,
    id: digestOf(id),
    secretUrn: id,
    url: link,
    hasPassword: passwordProtected,
    logoBlobName: logoBlob,
    shows: shareables.filter((name) => rest.shareOptions[name]),
    otherWorkzoneIds: rest.shareOptions.workzones ? sharedWorkzonesIds : [],
  }));

type Link = Unbound<CintooShareLink>;
type Changes = z.infer<typeof shareLinkChanges>;

/** Cintoo wants every field, with null for one that is not set. */
function bodyOf(link: Partial<Link>, password: string | null, keptOptions?: object): object {
  const { name, membershipRequired, shows = [], otherWorkzoneIds = [] } = link;
  return {
    name,
    membershipRequired,
    password,
    expiresAt: link.expiresAt ?? null,
    logoBlob: link.logoBlobName ?? null,
    savedView: link.savedView ?? null,
    sharedWorkzonesIds: otherWorkzoneIds,
    shareOptions: {
      workzones: otherWorkzoneIds.length > 0,
      ...keptOptions,
      ...Object.fromEntries(shareables.map((each) => [each, shows.includes(each)])),
    },
  };
}

/** The names of these parameters hide the id in a refusal that quotes it, whole or by its end. */
function paramsOf(project: ProjectPath, { secretUrn }: Link): RequestOptions['params'] {
  return { ...project, secretUrn, secretEnd: secretUrn.replace('urn:cintoo:sharelink:', '') };
}

export class ShareLinksClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: ProjectPath): Promise<Records<Link>> {
    return this.http.get(LINKS, recordsOf(linkWire), { params, fresh: true });
  }

  async find(project: ProjectPath, id: string): Promise<Link | undefined> {
    return lookUp(
      await this.list(project),
      (link) => link.id === id,
      (record) => record.mayHave('id', (urn) => digestOf(urn) === id),
    );
  }

  get(project: ProjectPath, link: Link): Promise<z.infer<typeof linkWire>> {
    return this.http.get(LINK, linkWire, { params: paramsOf(project, link), fresh: true });
  }

  create(params: ProjectPath, link: z.infer<typeof newShareLink>): Promise<Link> {
    const json = { ...bodyOf(link, link.password ?? null), workzoneId: link.workzoneId };
    return this.http.post(LINKS, linkWire, { params, json });
  }

  /** Cintoo erases whatever a PUT leaves out, so the rest is read and sent back. */
  async update(project: ProjectPath, link: Link, changes: Changes): Promise<Link> {
    const merged = { ...(await this.get(project, link)), ...changes };
    if (!merged.name) {
      const message = 'This link has no name, and Cintoo needs one to change it.';
      throw new UserError('INVALID_INPUT', message, ['name']);
    }
    // For the password alone, null keeps it and an empty text removes it.
    const password = changes.password === null ? '' : (changes.password ?? null);
    const { workzones, ...others } = merged.shareOptions;
    const kept = changes.otherWorkzoneIds ? others : { ...others, workzones };
    const json = bodyOf(merged, password, kept);
    return this.http.put(LINK, linkWire, { params: paramsOf(project, link), json });
  }

  async delete(project: ProjectPath, link: Link): Promise<void> {
    await this.http.send('DELETE', LINK, { params: paramsOf(project, link) });
  }
}
