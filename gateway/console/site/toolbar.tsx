import type { ReactNode } from 'react';
import { ModelVersionsDocument, type SiteModelQuery } from '../generated/operations.js';
import { Failure } from '../preview/failure.js';
import { useAnswer } from '../graph/use-answer.js';
import { amendRoute, type Params } from '../shell/route.js';
import { Field, Options } from '../ui/form.js';
import { distinctName, vendorNames } from '../ui/labels.js';
import type { Building } from './building.js';
import { siteHref } from './link.js';
import type { ModelAsset } from './models.js';
import { NO_SELECTION } from './view.js';

type Labels = Record<string, string>;

interface Props {
  siteId: string;
  file: SiteModelQuery['file'] | undefined;
  models: ModelAsset[];
  building?: Building;
  params: Params;
}

function labelsOf(models: ModelAsset[]): Labels {
  const nameOf = (model: ModelAsset): string =>
    distinctName(model, models, ({ source }) => vendorNames[source.vendor]);
  return Object.fromEntries(
    models.map((model) => [model.currentFile?.id ?? model.id, nameOf(model)] as const),
  );
}

/** Chooses the model, its storey, and the file to compare it with. */
export function Toolbar({ siteId, file, models, building, params }: Props): ReactNode {
  const assetId = building && file?.asset?.id;
  const versions = useAnswer([assetId], async (ask): Promise<Labels> => {
    const all =
      (assetId && (await ask(ModelVersionsDocument, { assetId })).asset?.versions?.nodes) || [];
    const labelled = all.map(({ id, createdAt, meshFormat }, index) => {
      const day =
        createdAt && new Date(createdAt).toLocaleDateString(undefined, { dateStyle: 'medium' });
      return {
        id,
        meshFormat,
        label: [`${index} version${index === 1 ? '' : 's'} back`, day].filter(Boolean).join(', '),
      };
    });
    const earlier = labelled.slice(all.findIndex(({ id }) => id === file?.id) + 1);
    return Object.fromEntries(
      earlier.filter(({ meshFormat }) => meshFormat === 'IFC').map(({ id, label }) => [id, label]),
    );
  });
  const others = models.filter(
    ({ currentFile }) => currentFile?.meshFormat === 'IFC' && currentFile.id !== file?.id,
  );
  const comparable = { ...versions.data, ...labelsOf(others) };
  const storeys =
    building?.storeys
      .toReversed()
      .map(({ globalId, name }) => [globalId, name || 'Unnamed storey']) ?? [];

  const select = (
    name: string,
    label: string,
    labels: Labels,
    choose: (value: string) => void,
  ): ReactNode => {
    const value = params[name] ?? '';
    return (
      <Field label={label}>
        <select value={value} onChange={({ target }) => choose(target.value)}>
          {!(value in labels) && (
            <option value={value}>{name === 'model' ? file?.name : 'Another'}</option>
          )}
          <Options labels={labels} />
        </select>
      </Field>
    );
  };

  return (
    <>
      <div className="bench-bar">
        {select('model', 'Model', labelsOf(models), (model) =>
          location.assign(siteHref(siteId, { model })),
        )}
        {storeys.length > 0 &&
          select(
            'storey',
            'Storey',
            { '': 'Whole building', ...Object.fromEntries(storeys) },
            (storey) => amendRoute({ ...NO_SELECTION, storey, eye: '' }),
          )}
        {building &&
          (params.since || Object.keys(comparable).length > 0) &&
          select('since', 'Changes since', { '': 'No comparison', ...comparable }, (since) =>
            amendRoute({ ...NO_SELECTION, since }),
          )}
      </div>
      <Failure of={versions} lead="Earlier versions cannot be listed." />
    </>
  );
}
