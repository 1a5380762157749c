import { type ReactNode, useState } from 'react';
import { Icon } from '../ui/icon.js';
import { Notice } from '../ui/notice.js';
import { useAction } from '../ui/use-action.js';
import type { Picked } from './upload.js';

async function filesUnder(entry: FileSystemEntry): Promise<Picked[]> {
  // Hidden files are skipped, such as .DS_Store and the "._" files of macOS that would pass for
  // models.
  if (entry.name.startsWith('.')) return [];
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Picked[] = [];
  for (;;) {
    // A folder is read in batches, and ends with an empty one.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

const loose = (file: File): Picked => ({ path: file.name, file });

async function filesIn({ items }: DataTransfer): Promise<Picked[]> {
  const found = [...items].map(async (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesUnder(entry);
    return file ? [loose(file)] : [];
  });
  return (await Promise.all(found)).flat();
}

export function DropZone({
  hint,
  onPick,
}: {
  hint: string;
  onPick(files: Picked[]): void;
}): ReactNode {
  const [isOver, setOver] = useState(false);
  const { run, problem } = useAction(async (dropped: DataTransfer) =>
    onPick(await filesIn(dropped)),
  );
  return (
    <>
      <label
        className={`drop-zone${isOver ? ' over' : ''}`}
        onDragOver={(event) => {
          event.preventDefault();
          setOver(true);
        }}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => {
          event.preventDefault();
          setOver(false);
          run(event.dataTransfer);
        }}
      >
        <Icon name="upload" />
        <strong>Drop files or a folder, or choose files</strong>
        <small>{hint}</small>
        <input
          type="file"
          multiple
          onChange={({ currentTarget }) => {
            onPick([...(currentTarget.files ?? [])].map(loose));
            // Without this reset, choosing the same file again would fire no change event.
            currentTarget.value = '';
          }}
        />
      </label>
      {problem && <Notice tone="bad">{problem}</Notice>}
    </>
  );
}
