import { z } from 'zod';
import { batchOf, runBatch } from '../account/jobs.js';
import type { EmbeddableLink } from '../account/records.js';
import {
  determineSteps,
  presetOf,
  transform,
  transformationDescription,
} from '../account/transformations.js';
import type { Api } from '../api.js';
import { forbidUnless, found, read } from '../errors.js';
import { namedColumns, single, type Dialect } from '../search/criterion.js';
import { lenientSearchRequest, search } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, type Envelope } from '../wire.js';
import { fileOf } from './assets.js';
import { fileItem } from './downloads.js';

const linkRequest = z.object({
  items: batchOf(fileItem.extend({ presetParameters: z.array(z.unknown()).nullish() })).max(500),
  transformationDescription,
});

const dialect: Dialect<EmbeddableLink> = {
  comparisons: ['FIELD_EQUALS', 'FIELD_IN'],
  column: namedColumns<EmbeddableLink>({ ASSET_ID: single((link) => link.assetId) }),
};

export function embeddableLinkRoutes(api: Api, state: DashState): void {
  const { accountId, embeddableLinks: links } = state;
  const wire = (link: EmbeddableLink): Envelope => envelope({ ...link, accountId });

  api.user('POST', '/embeddable-link-batch-jobs', ({ caller, body }) => {
    forbidUnless(caller.contributes);
    const { items, transformationDescription: described } = read(linkRequest, body);
    presetOf(state, described);
    return state.jobs.start('embeddableLink', caller.id, items.length, () =>
      runBatch(items, async ({ assetId, assetFileId }) => {
        const file = fileOf(caller.asset(assetId, 'DOWNLOAD_ASSET'), assetFileId);
        const transformations = determineSteps(state, described, assetId, file);
        const id = state.newId();
        const link: EmbeddableLink = {
          id,
          assetId,
          assetFileId: file.id,
          transformationDescription: described,
          determinedTransformation: { transformations },
          status: 'ACTIVE',
          fileStatus: 'COPIED',
          url: state.media.publish(id, await transform(file, transformations)),
        };
        links.set(id, link);
        return wire(link);
      }),
    );
  });

  api.user('GET', '/embeddable-link-batch-jobs/:id', ({ caller, id }) =>
    state.jobs.poll('embeddableLink', id, caller.id),
  );

  api.user('POST', '/embeddable-link-searches', ({ caller, body }) => {
    caller.requireUser();
    const visible = [...links.values()].filter(({ assetId }) => {
      const asset = state.assets.get(assetId);
      return asset && caller.may('VIEW_ASSET', asset);
    });
    return search(visible, read(lenientSearchRequest, body), dialect, wire);
  });

  api.user('PATCH', '/embeddable-links/:id', ({ caller, id, body }) => {
    const link = found(links.get(id), 'Embeddable link');
    caller.asset(link.assetId, 'EDIT_ASSET');
    read(z.object({ status: z.literal('REVOKED') }), body);
    state.revokeLink(link);
    return wire(link);
  });
}
