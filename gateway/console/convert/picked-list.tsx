import { useReactiveVar } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { ActionButton } from '../ui/action-button.js';
import { Ago } from '../ui/ago.js';
import { Icon, type IconName } from '../ui/icon.js';
import { counted, formatBytes } from '../ui/labels.js';
import { Notice } from '../ui/notice.js';
import { useDraft } from './draft.js';
import { mayBePoints } from './file-roles.js';
import { isModel, nameOf, type Picked, slotOf } from './picked.js';

const MAX_NAMES = 5;
const icons: Record<Picked['role'], IconName> = {
  model: 'cube',
  companion: 'page',
  other: 'alert',
};

/** Names the first few files, for use in a sentence. */
export function namesOf(files: Picked[]): string {
  const names = files.slice(0, MAX_NAMES).map(nameOf);
  if (files.length > MAX_NAMES) names.push(counted(files.length - MAX_NAMES, 'other'));
  return new Intl.ListFormat('en-GB').format(names);
}

export function PickedList(): ReactNode {
  const [{ files }, store] = useDraft();
  const isUploading = useReactiveVar(store.progress) !== undefined;
  if (files.length === 0) return null;
  const others = files.filter(({ role }) => role === 'other');
  const keep = (kept: Picked[]): void => store.change({ files: kept, notice: undefined });

  return (
    <fieldset className="picked" disabled={isUploading}>
      <div className="row">
        <small className="grow">
          {counted(files.filter(isModel).length, 'model')} among {counted(files.length, 'file')}
        </small>
        <ActionButton className="link" onPress={() => keep([])}>
          Remove all
        </ActionButton>
      </div>
      <ul aria-label="Files" tabIndex={0}>
        {files.map((picked, index) => (
          <li
            key={slotOf(picked)}
            className={files[index + 1]?.group > picked.group ? 'ends-group' : undefined}
          >
            <Icon name={icons[picked.role]} />
            <div className="grow">
              <span className="clipped" title={picked.path}>
                {picked.path}
              </span>
              <Remark
                picked={picked}
                onPoints={() =>
                  store.replaceFile(picked, { ...picked, role: 'model', format: 'XYZ' })
                }
              />
            </div>
            <span className="figure">{formatBytes(picked.size)}</span>
            <ActionButton
              className="quiet"
              label={`Remove ${picked.path}`}
              onPress={() => keep(files.filter((each) => each !== picked))}
            >
              <Icon name="close" />
            </ActionButton>
          </li>
        ))}
      </ul>
      {files.some(({ source, upload }) => upload && !source) && (
        <small>If a file has changed since it was uploaded, add it again.</small>
      )}
      {others.length > 0 && (
        <Notice tone="warn">
          {namesOf(others)} will be left out, since only the formats above can be read. Export a
          model in one of those from the program that made it.
        </Notice>
      )}
    </fieldset>
  );
}

function Remark({ picked, onPoints }: { picked: Picked; onPoints(): void }): ReactNode {
  const { role, path, source, upload } = picked;
  if (role === 'other') {
    return (
      <small>
        Left out.{' '}
        {mayBePoints(path) && (
          <ActionButton className="link" label={`Read as points: ${path}`} onPress={onPoints}>
            Read as points
          </ActionButton>
        )}
      </small>
    );
  }
  if (source) return null;
  if (!upload) return <small>Not uploaded. Add it again.</small>;
  return (
    <small>
      As uploaded <Ago time={upload.time} />
    </small>
  );
}
