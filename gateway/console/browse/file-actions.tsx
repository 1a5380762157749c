import { useApolloClient, useMutation } from '@apollo/client/react';
import { type ReactNode, useEffect, useState } from 'react';
import {
  CopyFileDocument,
  type MeshFormat,
  PublishSceneDocument,
} from '../generated/operations.js';
import { JobPanel } from '../jobs/job-parts.js';
import { type Job, jobOf, useJob } from '../jobs/use-job.js';
import { useHasScope } from '../shell/scopes.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, textOf } from '../ui/form.js';
import { Icon } from '../ui/icon.js';
import { Notice } from '../ui/notice.js';
import { ProjectPicker } from './project-picker.js';

interface Subject {
  id: string;
  name: string;
  meshFormat: MeshFormat | null;
  downloadUrl: string | null;
}

/** Offers the actions that apply to any file, whether a vendor's or a job's result. */
export function FileActions({ file }: { file: Subject }): ReactNode {
  const mayWrite = useHasScope('WRITE');
  return (
    <div className="row">
      {file.downloadUrl && (
        <a className="button primary" href={file.downloadUrl} download>
          <Icon name="download" /> Download
        </a>
      )}
      {mayWrite && (
        <DialogButton text="Copy to a project">{() => <Copy file={file} />}</DialogButton>
      )}
      {mayWrite && file.meshFormat && (
        <DialogButton text="Publish a scene">{() => <Publish file={file} />}</DialogButton>
      )}
    </div>
  );
}

function Copy({ file }: { file: Subject }): ReactNode {
  const [copyFile] = useMutation(CopyFileDocument);
  const [job, setJob] = useState<Job>();

  async function submit(values: FormData): Promise<void> {
    const input = {
      fileId: file.id,
      projectId: textOf(values, 'project'),
      name: textOf(values, 'name') || null,
      waitSeconds: 0,
    };
    setJob(jobOf((await copyFile({ variables: { input } })).data?.copyFile));
  }

  if (job) return <Outcome started={job} title={`Copy of ${file.name}`} />;
  return (
    <Form action="Copy" onSubmit={submit}>
      <ProjectPicker label="Project" capability="RECEIVE_FILE" />
      <Field
        label="Name of the copy"
        hint="A model is converted on the way if the vendor takes one format only."
      >
        <input name="name" placeholder={file.name} />
      </Field>
    </Form>
  );
}

/** Turns a file's name into a scene's name, which is part of a URL. */
function sceneNameOf(fileName: string): string {
  const plain = fileName
    .replace(/\.\w+$/, '')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '');
  return (
    plain
      .toLowerCase()
      .match(/[a-z0-9_]+/g)
      ?.join('-') ?? ''
  );
}

function Publish({ file }: { file: Subject }): ReactNode {
  const [publishScene] = useMutation(PublishSceneDocument);
  const [job, setJob] = useState<Job>();

  async function submit(values: FormData): Promise<void> {
    const input = {
      fileId: file.id,
      projectId: textOf(values, 'project'),
      name: textOf(values, 'name'),
      waitSeconds: 0,
    };
    setJob(jobOf((await publishScene({ variables: { input } })).data?.publishScene));
  }

  if (job) return <Outcome started={job} title={`Scene from ${file.name}`} />;
  return (
    <Form action="Publish" onSubmit={submit}>
      <ProjectPicker label="Publish as" capability="PUBLISH_SCENE" />
      <Field label="Name of the scene" hint="A scene that already has this name is replaced.">
        <input name="name" defaultValue={sceneNameOf(file.name)} required />
      </Field>
    </Form>
  );
}

function Outcome({ started, title }: { started: Job; title: string }): ReactNode {
  const client = useApolloClient();
  const job = useJob(started);
  const { status, file, scene } = job;
  useEffect(() => {
    if (status !== 'SUCCEEDED') return;
    // Evicting the list makes the grid behind the dialog fetch it again.
    client.cache.evict({ fieldName: 'assets' });
  }, [client, status]);

  return (
    <div className="stack">
      <JobPanel job={job} title={title} />
      {status === 'SUCCEEDED' && (
        <Notice tone="good">
          {scene ? `Published as ${scene.name}. ` : `Copied as ${file?.name}.`}
          {scene?.viewerUrl && (
            <a href={scene.viewerUrl} target="_blank" rel="noreferrer">
              Open the scene
            </a>
          )}
        </Notice>
      )}
    </div>
  );
}
