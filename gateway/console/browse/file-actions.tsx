import { useApolloClient, useQuery } from '@apollo/client/react';
import type { ReactNode } from 'react';
import {
  type Capability,
  ConvertToUsdzDocument,
  FileOriginDocument,
  type MeshFormat,
  SourcesDocument,
} from '../generated/operations.js';
import { Download } from '../jobs/download.js';
import { useHasScope } from '../shell/scopes.js';
import { DialogButton } from '../ui/dialog.js';
import { CopyForm } from './copy-form.js';
import { PublishForm } from './publish-form.js';
import { ResultDownload } from './result-download.js';

interface Subject {
  id: string;
  name: string;
  meshFormat: MeshFormat | null;
}

/** Offers the actions that apply to any file, whether a vendor's or a job's result. */
export function FileActions({ file }: { file: Subject }): ReactNode {
  const client = useApolloClient();
  const mayWrite = useHasScope('WRITE');
  const mayConvert = useHasScope('CONVERT');
  const origin = useQuery(FileOriginDocument, { variables: { id: file.id } }).data?.file;
  const sources = useQuery(SourcesDocument, { skip: !mayWrite }).data?.sources ?? [];
  const isOffered = (capability: Capability): boolean =>
    origin?.asset?.lifecycle !== 'BINNED' &&
    sources.some(({ capabilities }) => capabilities.includes(capability));
  // A scan has a mesh format too, but no faces to show in AR or to walk through.
  const hasFaces = file.meshFormat !== null && origin?.kind === 'MODEL';

  return (
    <div className="row">
      <Download of={file.id} className="primary" />
      {mayConvert && hasFaces && (
        <ResultDownload
          start={async () =>
            (
              await client.mutate({
                mutation: ConvertToUsdzDocument,
                variables: { fileId: file.id },
              })
            ).data?.convertMesh
          }
        >
          USDZ for AR
        </ResultDownload>
      )}
      {origin && isOffered('RECEIVE_FILE') && (
        <DialogButton text="Copy to a project">
          {() => <CopyForm file={{ ...file, ...origin }} />}
        </DialogButton>
      )}
      {hasFaces && isOffered('PUBLISH_SCENE') && (
        <DialogButton text="Publish a scene">{() => <PublishForm file={file} />}</DialogButton>
      )}
    </div>
  );
}
