import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { PublishSceneDocument } from '../generated/operations.js';
import { type Job, jobOf } from '../jobs/use-job.js';
import { Field, Form, textOf } from '../ui/form.js';
import { Outcome } from './outcome.js';
import { ProjectPicker } from './project-picker.js';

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

export function PublishForm({ file }: { file: { id: string; name: string } }): ReactNode {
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

  if (job)
    return <Outcome job={job} title={`Scene from ${file.name}`} onBack={() => setJob(undefined)} />;
  return (
    <Form action="Publish" onSubmit={submit}>
      <ProjectPicker label="Publish as" capability="PUBLISH_SCENE" />
      <Field label="Name of the scene" hint="A scene that already has this name is replaced.">
        <input name="name" defaultValue={sceneNameOf(file.name)} required />
      </Field>
    </Form>
  );
}
