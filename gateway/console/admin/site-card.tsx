import type { Reference } from '@apollo/client';
import { useMutation } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import { ProjectPicker } from '../browse/project-picker.js';
import {
  DeleteSiteDocument,
  type LinkedSiteFragment,
  LinkToSiteDocument,
  type ProjectNameFragment,
  RenameSiteDocument,
  UnlinkFromSiteDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { hrefOf } from '../shell/route.js';
import { ActionButton } from '../ui/action-button.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, textOf } from '../ui/form.js';
import { Card } from '../ui/heading.js';
import { counted, VendorTag } from '../ui/labels.js';
import { DeletionEffects, LinkEffects } from './site-access.js';

interface Props {
  site: LinkedSiteFragment;
  /** Gives the site's name, with whatever tells it from another of that name. */
  title: string;
}

export function SiteCard({ site, title }: Props): ReactNode {
  const { id, projects, suggestedProjects } = site;
  const [linkToSite] = useMutation(LinkToSiteDocument);
  const [unlinkFromSite] = useMutation(UnlinkFromSiteDocument);
  const [unlinked, setUnlinked] = useState<ProjectNameFragment[]>([]);
  const about = (projectId: string) => ({
    variables: { input: { siteId: id, projectIds: [projectId] } },
  });
  const link = async (projectId: string): Promise<unknown> =>
    accepted((await linkToSite(about(projectId))).data?.linkToSite);

  async function unlink(project: ProjectNameFragment): Promise<void> {
    accepted((await unlinkFromSite(about(project.id))).data?.unlinkFromSite);
    setUnlinked((before) => [...before.filter((each) => each.id !== project.id), project]);
  }

  const linkedIds = projects.nodes.map((project) => project.id);
  const undoable = unlinked.filter((project) => !linkedIds.includes(project.id));
  const suggestions = suggestedProjects?.filter(({ project }) =>
    undoable.every((each) => each.id !== project.id),
  );
  const unlisted = projects.totalCount - projects.nodes.length;

  return (
    <Card
      title={title}
      href={hrefOf('site', { id })}
      aside={<SiteButtons site={site} title={title} />}
    >
      <ul className="links">
        {projects.nodes.map((project) => (
          <ProjectRow key={project.id} project={project}>
            <ActionButton
              className="quiet"
              label={`Unlink ${project.name}`}
              onPress={() => unlink(project)}
            >
              Unlink
            </ActionButton>
          </ProjectRow>
        ))}
        {projects.totalCount === 0 && <li className="muted">No project is linked yet.</li>}
        {unlisted > 0 && <li className="muted">And {counted(unlisted, 'more project')}.</li>}
        {undoable.map((project) => (
          <ProjectRow key={project.id} project={project} note={<span role="status">Unlinked</span>}>
            <ActionButton label={`Undo unlinking ${project.name}`} onPress={() => link(project.id)}>
              Undo
            </ActionButton>
          </ProjectRow>
        ))}
        {suggestions?.map(({ project, similarTo, distance }) => (
          <ProjectRow
            key={project.id}
            project={project}
            note={`Suggested: ${similarTo ? `named like ${similarTo}` : `${Math.round(distance ?? 0)} m away`}`}
          >
            <DialogButton text="Link" title={`Link ${project.name} to ${title}`}>
              {() => (
                <Form action="Link" onSubmit={() => link(project.id)}>
                  <LinkEffects site={site} projectId={project.id} />
                </Form>
              )}
            </DialogButton>
          </ProjectRow>
        ))}
      </ul>
      <DialogButton text="Link a project" title={`Link a project to ${title}`}>
        {(close) => (
          <Form action="Link" onSubmit={(values) => link(textOf(values, 'project')).then(close)}>
            <ProjectChoice site={site} except={linkedIds} />
          </Form>
        )}
      </DialogButton>
    </Card>
  );
}

interface RowProps {
  project: ProjectNameFragment;
  note?: ReactNode;
  children: ReactNode;
}

function ProjectRow({ project, note, children }: RowProps): ReactNode {
  return (
    <li className="row">
      <VendorTag vendor={project.source.vendor} />
      <span className="grow">
        {project.name}
        {note && <small>{note}</small>}
      </span>
      {children}
    </li>
  );
}

function ProjectChoice({
  site,
  except,
}: {
  site: LinkedSiteFragment;
  except: string[];
}): ReactNode {
  const [projectId, setProjectId] = useState<string>();
  return (
    <>
      <ProjectPicker
        label="Project"
        except={except}
        onChoose={(chosen) => setProjectId(chosen?.id)}
      />
      {projectId && <LinkEffects key={projectId} site={site} projectId={projectId} />}
    </>
  );
}

function SiteButtons({ site, title }: Props): ReactNode {
  const { id, name } = site;
  const [renameSite] = useMutation(RenameSiteDocument);
  const [deleteSite, { client }] = useMutation(DeleteSiteDocument, { variables: { id } });
  const rename = async (values: FormData): Promise<unknown> =>
    accepted(
      (await renameSite({ variables: { id, name: textOf(values, 'name') } })).data?.renameSite,
    );

  async function remove(): Promise<void> {
    accepted((await deleteSite()).data?.deleteSite);
    // Fetching the list again would drop every page but the first.
    client.cache.evict({ id: client.cache.identify({ __typename: 'Site', id }) });
    client.cache.modify<{ sites: { totalCount: number } }>({
      fields: {
        sites: (list: Reference | { totalCount: number }) =>
          'totalCount' in list ? { ...list, totalCount: list.totalCount - 1 } : list,
      },
    });
  }

  return (
    <div className="row tight">
      <DialogButton text="Rename" title={`Rename ${title}`} className="quiet">
        {(close) => (
          <Form action="Rename" onSubmit={(values) => rename(values).then(close)}>
            <Field label="Name">
              <input name="name" defaultValue={name} required />
            </Field>
          </Form>
        )}
      </DialogButton>
      <DialogButton text="Delete" title={`Delete ${title}`} className="quiet">
        {() => (
          <Form action="Delete the site" isDangerous onSubmit={remove}>
            <p>Its projects stay at their vendors. This cannot be undone.</p>
            <DeletionEffects site={site} />
          </Form>
        )}
      </DialogButton>
    </div>
  );
}
