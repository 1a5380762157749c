import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { RaiseIssueDocument } from '../generated/operations.js';
import { newIdempotencyKey } from '../graph/idempotency-key.js';
import { accepted } from '../graph/problems.js';
import type { Point } from '../preview/paint.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, textOf } from '../ui/form.js';
import { type Placement, toScene } from './placement.js';

interface Props {
  placement: Placement;
  /** This is in the model's own coordinates. */
  point: Point;
  globalId?: string;
  onRaised(id: string): void;
}

export function RaiseIssue(props: Props): ReactNode {
  return (
    <DialogButton text="Raise an issue here" className="primary">
      {() => <IssueForm {...props} />}
    </DialogButton>
  );
}

function IssueForm({ placement, point, globalId, onRaised }: Props): ReactNode {
  const [raise] = useMutation(RaiseIssueDocument);
  // Sent again after a lost answer, the form makes no second issue.
  const [idempotencyKey] = useState(newIdempotencyKey);

  async function submit(values: FormData): Promise<void> {
    const input = {
      projectId: placement.projectId,
      sceneId: placement.sceneId,
      position: toScene(placement, point),
      elementGlobalIds: globalId ? [globalId] : [],
      title: textOf(values, 'title'),
      description: textOf(values, 'description') || null,
      dueDate: textOf(values, 'dueDate') || null,
      idempotencyKey,
    };
    const { issue } = accepted((await raise({ variables: { input } })).data?.createIssue);
    if (issue) onRaised(issue.id);
  }

  return (
    <Form action="Raise the issue" onSubmit={submit}>
      <Field label="Title">
        <input name="title" maxLength={255} required />
      </Field>
      <Field label="Description">
        <textarea className="prose" name="description" rows={4} maxLength={10_000} />
      </Field>
      <Field label="Due">
        <input name="dueDate" type="date" max="9999-12-31" />
      </Field>
    </Form>
  );
}
