import { type ReactNode, useState } from 'react';
import { type FolderFragment, FoldersDocument } from '../generated/operations.js';
import { hrefOf, listParam, type Params } from '../shell/route.js';
import { Icon } from '../ui/icon.js';
import { counted, formatBytes } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { useLiveList } from './live.js';

interface Props {
  projectId: string;
  /** Gives the path of the chosen folder, to which the tree opens. */
  current?: string[];
  /** Holds the other parameters of Browse that each folder's link keeps, such as `site`. */
  params?: Params;
}

/** Lists a project's folders as links to Browse. A level is fetched when it is opened. */
export function FolderTree(props: Props): ReactNode {
  return <Level {...props} path={[]} />;
}

function Level({ path, ...tree }: Props & { path: string[] }): ReactNode {
  const result = useLiveList(
    FoldersDocument,
    { id: tree.projectId, path, first: 50 },
    ({ project }) => project?.folders,
  );
  return (
    <Loaded result={result}>
      {({ project }) =>
        project &&
        project.folders.totalCount > 0 && (
          <>
            <ul className="folders" aria-label={`Folders in ${path.at(-1) ?? project.name}`}>
              {nodesOf(project.folders).map((folder) => (
                <Branch key={folder.name} {...tree} folder={folder} />
              ))}
            </ul>
            <More list={project.folders} result={result} of="folders" />
          </>
        )
      }
    </Loaded>
  );
}

function Branch({ folder, ...tree }: Props & { folder: FolderFragment }): ReactNode {
  const { name, path, assetCount, size, hasFolders } = folder;
  const { projectId: project, current = [], params } = tree;
  const isOnPath = path.every((each, depth) => each === current[depth]);
  const [isToggledOpen, setOpen] = useState<boolean>();
  const isOpen = hasFolders && (isToggledOpen ?? isOnPath);
  return (
    <li>
      <div className="folder">
        <a
          href={hrefOf('browse', { ...params, project, folder: listParam(path) })}
          aria-current={isOnPath && path.length === current.length}
          title={`${name}: ${counted(assetCount, 'asset')}, ${formatBytes(size)}`}
        >
          <Icon name="folder" /> <span className="clipped">{name}</span>{' '}
          <span className="figure">{assetCount.toLocaleString()}</span>
        </a>
        {hasFolders && (
          <button
            className="quiet"
            aria-label={`Folders in ${name}`}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          />
        )}
      </div>
      {isOpen && <Level {...tree} path={path} />}
    </li>
  );
}
