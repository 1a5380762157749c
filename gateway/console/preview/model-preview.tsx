import { useMutation, useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect } from 'react';
import { ConvertMeshDocument, PreviewDocument } from '../generated/operations.js';
import { problemOf } from '../graph/problems.js';
import { JobPanel } from '../jobs/job-parts.js';
import { type Job, useJob } from '../jobs/use-job.js';
import { useHasScope } from '../shell/scopes.js';
import { Loaded, Skeleton } from '../ui/loaded.js';
import { Empty, Notice } from '../ui/notice.js';
import { Viewer } from './viewer.js';

interface Model {
  id: string;
  name: string;
}

/**
 * Shows any model in 3D. It uses the model's GLB if there is one, and otherwise starts a conversion
 * whose result is kept for next time.
 */
export function ModelPreview({ fileId }: { fileId: string }): ReactNode {
  // The cache is bypassed, since a stale "no GLB yet" would start a second conversion.
  const result = useQuery(PreviewDocument, { variables: { id: fileId }, fetchPolicy: 'no-cache' });
  const mayConvert = useHasScope('CONVERT');
  return (
    <div className="stage">
      <Loaded result={result}>
        {({ file }) => {
          if (!file)
            return (
              <Empty title="No preview" icon="cube">
                The file is gone.
              </Empty>
            );
          const url = file.derivative?.downloadUrl;
          if (url) return <Viewer url={url} name={file.name} />;
          if (mayConvert) return <Conversion model={file} />;
          return (
            <Empty title="No preview yet" icon="cube">
              Making one takes a key with the CONVERT scope.
            </Empty>
          );
        }}
      </Loaded>
    </div>
  );
}

function Conversion({ model: { id, name } }: { model: Model }): ReactNode {
  const [convert, { data, error }] = useMutation(ConvertMeshDocument);
  useEffect(() => {
    const input = { fileId: id, format: 'GLB', waitSeconds: 0 } as const;
    // A failure comes back as `error`.
    convert({ variables: { input } }).catch(() => undefined);
  }, [convert, id]);

  const problem = error ? problemOf(error).message : data?.convertMesh?.userErrors[0]?.message;
  if (problem) return <Notice tone="bad">{problem}</Notice>;
  const job = data?.convertMesh?.job;
  return job ? <Converted started={job} name={name} /> : <Skeleton />;
}

function Converted({ started, name }: { started: Job; name: string }): ReactNode {
  const job = useJob(started);
  const url = job.file?.downloadUrl;
  return url ? (
    <Viewer url={url} name={name} />
  ) : (
    <JobPanel job={job} title="Preparing the preview" />
  );
}
