import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { FileActions } from '../browse/file-actions.js';
import {
  ConversionResultDocument,
  type ConversionResultQuery,
  type MeshFormat,
} from '../generated/operations.js';
import { JobPanel } from '../jobs/job-parts.js';
import { type Job, useJob } from '../jobs/use-job.js';
import { ModelPreview } from '../preview/model-preview.js';
import { Facts } from '../ui/facts.js';
import { formatBytes, formatName } from '../ui/labels.js';
import { Loaded } from '../ui/loaded.js';

export interface Conversion {
  name: string;
  format: MeshFormat;
  job: Job;
}

type Report = NonNullable<NonNullable<ConversionResultQuery['job']>['mesh']>;

export function ConversionCard({
  conversion,
  isLatest,
}: {
  conversion: Conversion;
  isLatest: boolean;
}): ReactNode {
  const job = useJob(conversion.job);
  const title = `${conversion.name} to ${formatName(conversion.format)}`;
  // On a narrow screen the card appears below the form, where nobody would see that anything
  // happened.
  const card = useRef<HTMLElement>(null);
  useEffect(() => void card.current?.scrollIntoView({ block: 'nearest' }), []);
  return (
    <section ref={card} className="card stack" aria-label={title}>
      <JobPanel job={job} title={title} />
      {job.status === 'SUCCEEDED' && <Result jobId={job.id} isLatest={isLatest} />}
    </section>
  );
}

function Result({ jobId, isLatest }: { jobId: string; isLatest: boolean }): ReactNode {
  const result = useQuery(ConversionResultDocument, { variables: { id: jobId } });
  // A preview may be a conversion of its own, so only the latest result is previewed automatically.
  const [isAsked, setAsked] = useState(false);
  const showsPreview = isLatest || isAsked;
  return (
    <Loaded result={result}>
      {({ job }) =>
        job?.file && (
          <div className={showsPreview ? 'showcase' : undefined}>
            {showsPreview && <ModelPreview fileId={job.file.id} />}
            <div className="stack">
              <FileActions file={job.file} />
              <Facts
                facts={[
                  ['File', job.file.name],
                  [
                    'Goes with',
                    job.file.companions.length > 0 &&
                      job.file.companions.map(({ id, name, downloadUrl }) => (
                        <a key={id} className="clipped" href={downloadUrl ?? undefined} download>
                          {name}
                        </a>
                      )),
                  ],
                  ['Size', job.file.size !== null && formatBytes(job.file.size)],
                  ...(job.mesh ? factsOf(job.mesh) : []),
                  [
                    'Preview',
                    !showsPreview && (
                      <button className="link" onClick={() => setAsked(true)}>
                        Show in 3D
                      </button>
                    ),
                  ],
                ]}
              />
            </div>
          </div>
        )
      }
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
