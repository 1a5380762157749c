import { useMutation } from '@apollo/client/react';
import { createContext, type ReactNode, useContext, useState } from 'react';
import { RotateApiKeyDocument } from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { useViewer } from '../shell/viewer.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, Options, textOf } from '../ui/form.js';
import { Secret } from './secret.js';

/** Takes the new secret of the key that this tab is signed in with. */
export const OnOwnRotation = createContext<(secret: string) => void>(() => {});

const gracePeriods = {
  0: 'At once, as it has leaked',
  3600: 'In an hour',
  86_400: 'In a day',
  604_800: 'In 7 days',
};

export function RotateButton({ id, name }: { id: string; name: string }): ReactNode {
  return (
    <DialogButton text="Rotate" title={`Rotate ${name}`}>
      {() => <Rotation id={id} />}
    </DialogButton>
  );
}

function Rotation({ id }: { id: string }): ReactNode {
  const [rotateApiKey] = useMutation(RotateApiKeyDocument);
  const [secret, setSecret] = useState<string>();
  const onOwnRotation = useContext(OnOwnRotation);
  const show = useViewer().id === id ? onOwnRotation : setSecret;

  async function submit(values: FormData): Promise<void> {
    const variables = { id, graceSeconds: Number(textOf(values, 'grace')) };
    show(accepted((await rotateApiKey({ variables })).data?.rotateApiKey).secret as string);
  }

  if (secret) return <Secret noun="key" secret={secret} />;
  return (
    <Form action="Rotate the key" onSubmit={submit}>
      <p>The key gets a new secret. It keeps its rights, expiry, jobs, files and webhooks.</p>
      <Field label="The old secret stops working">
        <select name="grace" defaultValue={3600}>
          <Options labels={gracePeriods} />
        </select>
      </Field>
    </Form>
  );
}
