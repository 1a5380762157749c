// Joins the 3D view to the lists and details beside it. They share nothing but the URL.
import { type ReactNode, useContext } from 'react';
import { Revision } from '../browse/live.js';
import {
  IssueDetailsDocument,
  type IssueRowFragment,
  SiteModelDocument,
} from '../generated/operations.js';
import { Failure } from '../preview/failure.js';
import type { Point } from '../preview/paint.js';
import { useAnswer } from '../graph/use-answer.js';
import { type Pin, Viewer } from '../preview/viewer.js';
import { amendRoute, type Params } from '../shell/route.js';
import { useHasScope } from '../shell/scopes.js';
import { Facts } from '../ui/facts.js';
import { Loaded } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { readBuilding } from './building.js';
import { Details } from './details.js';
import { ElementDetails } from './element-details.js';
import { ChangeList, ElementList } from './element-list.js';
import { IssueDetails, IssuePin } from './issues.js';
import { siteHref } from './link.js';
import { type ModelAsset, takesIssues } from './models.js';
import { placementIn, toModel } from './placement.js';
import { RaiseIssue } from './raise-issue.js';
import { Toolbar } from './toolbar.js';
import { usePaint } from './use-paint.js';
import { usePick } from './use-pick.js';
import { NO_SELECTION, pointOf } from './view.js';

interface Props {
  siteId: string;
  models: ModelAsset[];
  /** Tells that the site is known to have no model to show. */
  isEmpty: boolean;
  issues: IssueRowFragment[];
  params: Params;
  /** This is called after a write, to load the page's lists again. */
  reload(): void;
}

export function Workbench({ siteId, models, isEmpty, issues, params, reload }: Props): ReactNode {
  const { model: id, element } = params;
  const seesIssues = useHasScope('ISSUES_READ');
  const mayRaise = useHasScope('ISSUES_WRITE') && seesIssues;
  const issueId = seesIssues ? params.issue : undefined;
  const at = pointOf(params.at);

  const model = useAnswer([id], async (ask) =>
    id ? (await ask(SiteModelDocument, { id, siteId })).file : null,
  );
  const file = model.data;
  const ifcId = file?.meshFormat === 'IFC' ? file.id : undefined;
  const building = useAnswer([ifcId], async (ask) =>
    ifcId ? readBuilding(ask, ifcId) : undefined,
  );
  const opened = useAnswer([issueId, useContext(Revision)], async (ask) =>
    issueId ? ask(IssueDetailsDocument, { id: issueId }) : undefined,
  );
  const issue = opened.previousData?.issue?.id === issueId ? opened.previousData?.issue : undefined;
  const painting = usePaint(
    building.data && ifcId,
    params,
    element ? [element] : (issue?.elementGlobalIds ?? []),
  );
  const picking = usePick(Boolean(ifcId));

  const pinned =
    issue && !issues.some((each) => each.id === issue.id) ? [...issues, issue] : issues;
  const projects = file?.asset?.projects.nodes ?? [];
  const writable = projects.filter(
    ({ capabilities }) => mayRaise && capabilities.includes('WRITE_ISSUES'),
  );
  const projectIds = projects
    .filter(
      (each) => writable.includes(each) || pinned.some(({ projectId }) => projectId === each.id),
    )
    .map((each) => each.id);
  const placed = useAnswer([id, projectIds], async (ask) => {
    const found = await Promise.all(projectIds.map((each) => placementIn(ask, each, id as string)));
    return found.flatMap((each) => each ?? []);
  });
  const placements = placed.previousData ?? [];

  const pins = pinned.flatMap((each): Pin[] => {
    const placement = placements.find(({ projectId }) => projectId === each.projectId);
    if (!placement || !each.position) return [];
    return [
      {
        key: each.id,
        point: toModel(placement, each.position),
        mark: <IssuePin issue={each} params={params} />,
      },
    ];
  });
  if (at) pins.push({ key: 'at', point: at, mark: <span className="spot" /> });

  /** Says that pins are not on this model, and leads to one that may have them. */
  function elsewhere(view: Params): ReactNode {
    if (!file || !placed.data) return null;
    const other = models.find((each) => takesIssues(each) && each.currentFile?.id !== id);
    return (
      <p className="muted small">
        Issues are pinned only on the models of their own project.{' '}
        {other && (
          <a href={siteHref(siteId, { ...view, model: other.currentFile?.id })}>
            Open {other.name}
          </a>
        )}
      </p>
    );
  }

  function raiseAt(point: Point | undefined): ReactNode {
    if (!mayRaise || !point) return null;
    const placement = placements.find(({ projectId }) =>
      writable.some((each) => each.id === projectId),
    );
    if (!placement) return elsewhere({});
    const onRaised = (raised: string): void => {
      amendRoute({ ...NO_SELECTION, issue: raised });
      reload();
    };
    return (
      <RaiseIssue placement={placement} point={point} globalId={element} onRaised={onRaised} />
    );
  }

  function details(): ReactNode {
    if (issueId) {
      const note =
        issue?.position &&
        !pins.some(({ key }) => key === issueId) &&
        elsewhere({ issue: issueId });
      const result = { ...opened, previousData: issue ? opened.previousData : undefined };
      return <IssueDetails key={issueId} result={result} note={note} onChange={reload} />;
    }
    if (element && ifcId && building.data) {
      const earlierId = painting.changes.data && params.since;
      return (
        <ElementDetails
          fileId={ifcId}
          earlierId={earlierId}
          globalId={element}
          actions={(middle) => raiseAt(at ?? middle)}
        />
      );
    }
    return (
      at && (
        <Details title="Point">
          {raiseAt(at)}
          <Facts facts={['X', 'Y (up)', 'Z'].map((axis, index) => [axis, at[index].toFixed(3)])} />
        </Details>
      )
    );
  }

  return (
    <>
      {id && (
        <Toolbar
          siteId={siteId}
          file={file}
          models={models}
          building={building.data}
          params={params}
        />
      )}
      <Failure of={placed} lead="Issues cannot be pinned." />
      {[model, picking.lookup, ...painting.lookups].map((answer, index) => (
        <Failure key={index} of={answer} />
      ))}
      <div className="bench">
        {ifcId && (
          <div className="bench-list">
            <Loaded result={building}>
              {(data) =>
                data &&
                (params.since ? (
                  <ChangeList result={painting.changes} params={params} />
                ) : (
                  <ElementList fileId={ifcId} building={data} params={params} />
                ))
              }
            </Loaded>
          </div>
        )}
        <div className="stage">
          {id && (
            <Viewer
              fileId={id}
              name={file?.name ?? 'the model'}
              paint={painting.paint}
              overlay={painting.overlay}
              pins={pins}
              eye={params.eye}
              onMove={(eye) => amendRoute({ eye })}
              onPick={picking.pick}
            />
          )}
          {!id && isEmpty && (
            <Empty title="No model to show" icon="cube">
              A model or a scan in any of this site’s projects appears here in 3D.
            </Empty>
          )}
        </div>
        {details()}
      </div>
    </>
  );
}
