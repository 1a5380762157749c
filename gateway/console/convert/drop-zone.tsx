import { type ReactNode, useRef, useState } from 'react';
import { problemOf } from '../graph/problems.js';
import { Icon } from '../ui/icon.js';
import { Notice } from '../ui/notice.js';
import { isClutter } from './file-roles.js';
import type { Found, Source } from './picked.js';

function foundAt(path: string, source: Source): Found {
  return { path, size: source.file.size, source };
}

async function filesUnder(entry: FileSystemEntry): Promise<Found[]> {
  if (isClutter(entry.name)) return [];
  if (entry.isFile) {
    const reopen = (): Promise<File> =>
      new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    const path = entry.fullPath.slice(1);
    const file = await reopen().catch(() => {
      throw new Error(`${path} cannot be read, so nothing was added.`);
    });
    return [foundAt(path, { file, reopen })];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Found[] = [];
  for (;;) {
    // A folder is read in batches, and ends with an empty one.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found;
    found.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}

const loose = (file: File): Found => foundAt(file.name, { file });

async function filesIn({ items }: DataTransfer): Promise<Found[]> {
  const found = [...items].map(async (item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry) return filesUnder(entry);
    return file ? [loose(file)] : [];
  });
  return (await Promise.all(found)).flat();
}

export function DropZone({
  hint,
  onPick,
}: {
  hint: string;
  onPick(files: Found[]): Promise<void>;
}): ReactNode {
  const [isOver, setOver] = useState(false);
  const [problem, setProblem] = useState<string>();
  const [pending, setPending] = useState(0);
  // Files that come while a large folder is still being read wait their turn.
  const queue = useRef(Promise.resolve());
  function add(found: Found[] | Promise<Found[]>): void {
    setProblem(undefined);
    setPending((count) => count + 1);
    queue.current = Promise.all([found, queue.current])
      .then(([files]) => onPick(files))
      .catch((error: unknown) => setProblem(problemOf(error).message))
      .finally(() => setPending((count) => count - 1));
  }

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
          add(filesIn(event.dataTransfer));
        }}
      >
        <Icon name="upload" />
        <strong>
          {pending > 0 ? 'Reading the files…' : 'Drop files or a folder, or choose files'}
        </strong>
        <small>{hint}</small>
        <input
          type="file"
          multiple
          onChange={({ currentTarget }) => {
            add([...(currentTarget.files ?? [])].map(loose));
            // Without this reset, choosing the same file again would fire no change event.
            currentTarget.value = '';
          }}
        />
      </label>
      {problem && <Notice tone="bad">{problem}</Notice>}
    </>
  );
}
