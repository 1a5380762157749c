import { useReactiveVar } from '@apollo/client/react';
import type { ReactNode } from 'react';
import type { MeshFormat } from '../generated/operations.js';
import { Form } from '../ui/form.js';
import { formatBytes } from '../ui/labels.js';
import { Notice } from '../ui/notice.js';
import { type DraftStore, useDraft } from './draft.js';
import { DropZone } from './drop-zone.js';
import { type Formats, objectionTo } from './file-roles.js';
import { MeshOptions } from './mesh-options.js';
import { namesOf, PickedList } from './picked-list.js';
import { type Found, isModel, type Picked, withAdded } from './picked.js';
import { convert } from './start.js';
import { setsOf } from './unpack.js';

export function ConvertForm({ formats }: { formats: Formats }): ReactNode {
  const [{ files, format: chosen, options, notice }, store] = useDraft();
  const models = files.filter(isModel);
  const format = objectionTo(chosen, models) ? 'GLB' : chosen;
  const readable = formats.flatMap(({ read, label }) => (read ? label : [])).join(', ');

  async function add(dropped: Found[]): Promise<void> {
    const sets = await setsOf(dropped, formats);
    if (sets.length === 0) throw new Error('There are no files in that, other than hidden ones.');
    const gone: Picked[] = [];
    for (const set of sets) {
      const { files: all, replaced } = await withAdded(store.draft().files, set);
      store.change({ files: all, notice: undefined });
      gone.push(...replaced);
    }
    if (gone.length > 0)
      store.change({ notice: { tone: 'plain', text: `Replaced the earlier ${namesOf(gone)}.` } });
  }

  async function submit(): Promise<void> {
    const text = `Add a model first: ${readable}, or a zip that holds one.`;
    if (models.length === 0) store.change({ notice: { tone: 'bad', text } });
    else await convert(store, models, { format, options });
  }

  // What follows a press appears below the button, so that nothing moves under the pointer.
  return (
    <div className="stack">
      <Form action="Convert" onSubmit={submit}>
        <DropZone
          hint={`${readable}, with any materials and textures. They may be zipped, and a model gzipped.`}
          onPick={add}
        />
        <PickedList />
        <FormatPicker
          formats={formats}
          models={models}
          value={format}
          onChange={(value) => store.change({ format: value })}
        />
        <MeshOptions
          format={format}
          models={models}
          values={options}
          onChange={(values) => store.change({ options: values })}
        />
      </Form>
      <UploadProgress store={store} />
      {notice && <Notice tone={notice.tone}>{notice.text}</Notice>}
    </div>
  );
}

interface FormatPickerProps {
  formats: Formats;
  models: Picked[];
  value: MeshFormat;
  onChange(format: MeshFormat): void;
}

function FormatPicker({ formats, models, value, onChange }: FormatPickerProps): ReactNode {
  const targets = formats
    .filter(({ write }) => write)
    .map((each) => ({ ...each, objection: objectionTo(each.format, models) }));
  const objections = [...new Set(targets.flatMap(({ objection }) => objection ?? []))];
  return (
    <fieldset className="formats">
      <legend>Convert to</legend>
      {targets.map(({ format, label, objection }) => (
        <label key={format}>
          <input
            type="radio"
            name="format"
            checked={format === value}
            disabled={objection !== undefined}
            onChange={() => onChange(format)}
          />
          {label}
        </label>
      ))}
      {objections.length > 0 && <small>{objections.join(' ')}</small>}
    </fieldset>
  );
}

function UploadProgress({ store }: { store: DraftStore }): ReactNode {
  const progress = useReactiveVar(store.progress);
  if (!progress?.size) return null;
  const { sent, size, cancel } = progress;
  return (
    <div className="row">
      <div className="grow">
        <small>
          Uploading {formatBytes(sent)} of {formatBytes(size)}. Keep this tab open.
        </small>
        <progress aria-label="Upload" value={sent} max={size} />
      </div>
      <button type="button" aria-label="Cancel the upload" onClick={cancel}>
        Cancel
      </button>
    </div>
  );
}
