import { useApolloClient } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import {
  ConvertMeshDocument,
  type MeshFormat,
  type MeshFormatsQuery,
} from '../generated/operations.js';
import { jobOf } from '../jobs/use-job.js';
import { Form } from '../ui/form.js';
import { Icon } from '../ui/icon.js';
import { formatBytes } from '../ui/labels.js';
import type { Conversion } from './conversion-card.js';
import { DropZone } from './drop-zone.js';
import { MeshOptions, optionsOf } from './mesh-options.js';
import { type Picked, upload } from './upload.js';

interface Props {
  formats: MeshFormatsQuery['meshFormats'];
  onStart(conversion: Conversion): void;
}

export function ConvertForm({ formats, onStart }: Props): ReactNode {
  const client = useApolloClient();
  const [files, setFiles] = useState<Picked[]>([]);
  const [format, setFormat] = useState<MeshFormat>('GLB');
  const [sentShare, setSentShare] = useState<number>();
  // Uploads are remembered, so that trying another format or option does not upload the files
  // again.
  const [uploadedIds] = useState(() => new WeakMap<Picked, string>());

  const readable = formats.filter(({ read }) => read);
  const readableNames = readable.map(({ label }) => label).join(', ');
  const extensions = ['.zip', ...readable.flatMap((each) => each.extensions)];
  const isModel = ({ path }: Picked): boolean =>
    extensions.some((extension) => path.toLowerCase().endsWith(extension));
  const add = (added: Picked[]): void =>
    setFiles((all) => [
      ...all.filter(({ path }) => !added.some((each) => each.path === path)),
      ...added,
    ]);

  async function uploadAll(): Promise<void> {
    const pending = files.filter((picked) => !uploadedIds.has(picked));
    const total = pending.reduce((sum, { file }) => sum + file.size, 0) || 1;
    let done = 0;
    try {
      for (const picked of pending) {
        setSentShare(done / total);
        uploadedIds.set(
          picked,
          await upload(client, picked, (sent) => setSentShare((done + sent) / total)),
        );
        done += picked.file.size;
      }
    } finally {
      setSentShare(undefined);
    }
  }

  async function submit(values: FormData): Promise<void> {
    const models = files.filter(isModel);
    if (models.length === 0)
      throw new Error(`Add a model first: ${readableNames}, or a zip that holds one.`);
    await uploadAll();
    const idOf = (picked: Picked): string => uploadedIds.get(picked) as string;
    const companionFileIds = files.filter((picked) => !isModel(picked)).map(idOf);
    for (const model of models) {
      const input = {
        fileId: idOf(model),
        companionFileIds,
        format,
        options: optionsOf(values),
        waitSeconds: 0,
      };
      const { data } = await client.mutate({ mutation: ConvertMeshDocument, variables: { input } });
      onStart({ name: model.file.name, format, job: jobOf(data?.convertMesh) });
    }
  }

  return (
    <Form action="Convert" onSubmit={submit}>
      <DropZone hint={`${readableNames} or a zip, with any materials and textures`} onPick={add} />
      {files.length > 0 && (
        <ul className="picked" aria-label="Files">
          {files.map((picked) => (
            <li key={picked.path}>
              <Icon name={isModel(picked) ? 'cube' : 'page'} />
              <span className="clipped grow">{picked.path}</span>
              <span className="figure">{formatBytes(picked.file.size)}</span>
              <button
                type="button"
                className="quiet"
                aria-label={`Remove ${picked.path}`}
                onClick={() => setFiles(files.filter((each) => each !== picked))}
              >
                <Icon name="close" />
              </button>
            </li>
          ))}
        </ul>
      )}
      <fieldset className="formats">
        <legend>Convert to</legend>
        {formats
          .filter(({ write }) => write)
          .map((each) => (
            <label key={each.format}>
              <input
                type="radio"
                name="format"
                checked={each.format === format}
                onChange={() => setFormat(each.format)}
              />
              {each.label}
            </label>
          ))}
      </fieldset>
      <MeshOptions format={format} />
      {sentShare !== undefined && <progress aria-label="Upload" value={sentShare} />}
    </Form>
  );
}
