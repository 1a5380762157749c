import { useQuery } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { FileActions } from '../browse/file-actions.js';
import { ConversionResultDocument, type ConversionResultQuery } from '../generated/operations.js';
import { ModelPreview } from '../preview/model-preview.js';
import { Facts } from '../ui/facts.js';
import { formatBytes } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';

type Report = NonNullable<NonNullable<ConversionResultQuery['job']>['mesh']>;

/** Shows what a conversion made. A preview is heavy, so it may wait until it is asked for. */
export function Result({ jobId, isPreviewed }: { jobId: string; isPreviewed: boolean }): ReactNode {
  const result = useQuery(ConversionResultDocument, { variables: { id: jobId } });
  const [isAsked, setAsked] = useState(false);
  return (
    <Loaded result={result}>
      {({ job }) => {
        if (!job?.file) return <Notice tone="plain">The result is no longer there.</Notice>;
        const { file, mesh } = job;
        // A format that is only written cannot be previewed.
        const canPreview = file.meshFormat !== null;
        const showsPreview = canPreview && (isPreviewed || isAsked);
        return (
          <div className={showsPreview ? 'showcase' : undefined}>
            {showsPreview && <ModelPreview fileId={file.id} />}
            <div className="stack">
              <FileActions file={file} />
              <Facts
                facts={[
                  ['File', file.name],
                  ['Zipped with', file.companions.map(({ name }) => name).join(', ')],
                  ['Size', file.size !== null && formatBytes(file.size)],
                  ...(mesh ? factsOf(mesh) : []),
                  [
                    'Preview',
                    canPreview && !showsPreview && (
                      <button className="link" onClick={() => setAsked(true)}>
                        Show in 3D
                      </button>
                    ),
                  ],
                ]}
              />
            </div>
          </div>
        );
      }}
    </Loaded>
  );
}

function factsOf(mesh: Report): [string, ReactNode][] {
  const { bounds } = mesh;
  const sides = bounds?.max.map((max, axis) => Number((max - bounds.min[axis]).toPrecision(3)));
  const unlessNone = (count: number): ReactNode => count > 0 && count.toLocaleString();
  return [
    ['Triangles', unlessNone(mesh.triangleCount)],
    ['Points', unlessNone(mesh.pointCount)],
    ['Materials', unlessNone(mesh.materialCount)],
    ['Textures', unlessNone(mesh.textureCount)],
    ['Extent', sides && `${sides.join(' × ')} ${mesh.unitless ? 'units' : 'm'}`],
    ['Watertight', mesh.triangleCount > 0 && (mesh.watertight ? 'Yes' : 'No')],
  ];
}
