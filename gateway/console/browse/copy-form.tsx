import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { CopyFileDocument, type CopyFileInput } from '../generated/operations.js';
import { type Job, jobOf } from '../jobs/use-job.js';
import { Check, Field, Form, textOf } from '../ui/form.js';
import { Outcome } from './outcome.js';
import { type ProjectChoice, ProjectPicker } from './project-picker.js';
import { canRefresh, type Copyable, takes } from './vendor-limits.js';

interface Subject extends Copyable {
  id: string;
  /** Only a vendor's file has an asset, and can change. */
  asset: object | null;
}

export function CopyForm({ file }: { file: Subject }): ReactNode {
  const [copyFile] = useMutation(CopyFileDocument);
  const [job, setJob] = useState<Job>();
  const [project, setProject] = useState<ProjectChoice>();

  async function submit(values: FormData): Promise<void> {
    const input: CopyFileInput = {
      fileId: file.id,
      projectId: textOf(values, 'project'),
      name: textOf(values, 'name') || null,
      onConflict: 'KEEP_BOTH',
      keepUpdated: values.has('keepUpdated'),
      waitSeconds: 0,
    };
    setJob(jobOf((await copyFile({ variables: { input } })).data?.copyFile));
    setProject(undefined);
  }

  if (job)
    return <Outcome job={job} title={`Copy of ${file.name}`} onBack={() => setJob(undefined)} />;
  const isConverted =
    project?.source.vendor === 'REX' && file.meshFormat && file.meshFormat !== 'REX';
  return (
    <Form action="Copy" onSubmit={submit}>
      <ProjectPicker
        label="Project"
        capability="RECEIVE_FILE"
        refusalOf={({ vendor }) => (takes(vendor, file) ? undefined : 'takes no file of this type')}
        onChoose={setProject}
      />
      <Field
        label="Name of the copy"
        hint={`${isConverted ? 'It is converted to REX’s format on the way. ' : ''}If the name is in use, the copy gets a number.`}
      >
        <input name="name" placeholder={file.name} />
      </Field>
      {file.asset && project && canRefresh(project.source.vendor) && (
        <Check name="keepUpdated">Keep it updated when the original changes</Check>
      )}
    </Form>
  );
}
