import DataLoader from 'dataloader';
import { z } from 'zod';
import { groupBy } from '../../../platform/values/collections.js';
import type { Records } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { allOf, DashClient, enveloped, type Found, mayHave, type Window } from '../api.js';
import type { Numbered } from '../batches/batch.js';
import type { BatchKind } from '../batches/client.js';
import type { Bare } from '../record.js';
import { isIn } from '../search/criteria.js';
import { candidateWire, stepWire } from '../transformations/client.js';
import type { Transformation } from '../transformations/inputs.js';
import type { DashLinkItemInput } from './mutations.js';
import type { DashEmbeddableLink } from './types.js';

const linkWire = z
  .object({
    id: z.string(),
    assetId: z.string(),
    assetFileId: z.string().nullish(),
    url: z.string().nullish(),
    status: z.string(),
    fileStatus: z.string().nullish(),
    transformationDescription: z
      .object({
        presetId: z.string().nullish(),
        candidateTransformations: z.array(candidateWire).nullish(),
      })
      .nullish(),
    determinedTransformation: z.object({ transformations: z.array(stepWire) }).nullish(),
  })
  .transform(
    ({
      id,
      transformationDescription: asked,
      determinedTransformation: done,
      ...rest
    }): Bare<DashEmbeddableLink> => ({
      ...rest,
      linkId: id,
      presetId: asked?.presetId,
      candidates: asked?.candidateTransformations,
      steps: done?.transformations ?? [],
    }),
  );

export const newLinks: BatchKind<
  { items: Numbered<DashLinkItemInput>[]; transformationDescription: Transformation },
  Bare<DashEmbeddableLink>
> = {
  path: '/embeddable-link-batch-jobs',
  item: linkWire,
  isWrite: true,
};

export class LinksClient extends DashClient {
  private readonly byAsset = new DataLoader(async (assetIds: readonly string[]) => {
    const { items, skipped } = await allOf((window) => this.page(assetIds, window));
    const links = groupBy(items, (link) => link.assetId);
    return assetIds.map((id) => ({
      items: links.get(id) ?? [],
      skipped: skipped.filter((record) => mayHave(record, 'assetId', id)),
    }));
  });

  page(
    assetIds: readonly string[] | null | undefined,
    window: Window,
  ): Promise<Found<Unbound<DashEmbeddableLink>>> {
    const criterion = assetIds ? isIn('ASSET_ID', assetIds) : undefined;
    return this.search(
      '/embeddable-link-searches',
      linkWire,
      { criterion, sorts: [{ field: 'ASSET_ID', order: 'ASC' }] },
      window,
    );
  }

  ofAsset(assetId: string): Promise<Records<Unbound<DashEmbeddableLink>>> {
    return this.byAsset.load(assetId);
  }

  revoke(id: string): Promise<Unbound<DashEmbeddableLink>> {
    return this.http.patch('/embeddable-links/{id}', enveloped(linkWire), {
      params: { id },
      json: { status: 'REVOKED' },
    });
  }
}
