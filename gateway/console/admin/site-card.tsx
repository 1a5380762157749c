import { useMutation } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { ProjectPicker } from '../browse/project-picker.js';
import {
  DeleteSiteDocument,
  type LinkedSiteFragment,
  LinkToSiteDocument,
  RenameSiteDocument,
  SiteLinksDocument,
  UnlinkFromSiteDocument,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';
import { ActionButton } from '../ui/action-button.js';
import { DialogButton } from '../ui/dialog.js';
import { Field, Form, textOf } from '../ui/form.js';
import { Card } from '../ui/heading.js';
import { counted, VendorTag } from '../ui/labels.js';

export function SiteCard({ site }: { site: LinkedSiteFragment }): ReactNode {
  const { id, name, projects, suggestedProjects } = site;
  const [linkToSite] = useMutation(LinkToSiteDocument);
  const [unlinkFromSite] = useMutation(UnlinkFromSiteDocument);
  const about = (projectId: string) => ({
    variables: { input: { siteId: id, projectIds: [projectId] } },
  });
  const link = async (projectId: string): Promise<unknown> =>
    accepted((await linkToSite(about(projectId))).data?.linkToSite);
  const unlink = async (projectId: string): Promise<unknown> =>
    accepted((await unlinkFromSite(about(projectId))).data?.unlinkFromSite);
  const unlisted = projects.totalCount - projects.nodes.length;

  return (
    <Card title={name} aside={<SiteButtons id={id} name={name} />}>
      <ul className="links">
        {projects.nodes.map((project) => (
          <li key={project.id} className="row">
            <VendorTag vendor={project.source.vendor} />
            <span className="grow">{project.name}</span>
            <ActionButton
              className="quiet"
              label={`Unlink ${project.name}`}
              onPress={() => unlink(project.id)}
            >
              Unlink
            </ActionButton>
          </li>
        ))}
        {projects.totalCount === 0 && <li className="muted">No project is linked yet.</li>}
        {unlisted > 0 && <li className="muted">And {counted(unlisted, 'more project')}.</li>}
        {suggestedProjects?.map(({ project, similarTo, distance }) => (
          <li key={project.id} className="row">
            <VendorTag vendor={project.source.vendor} />
            <span className="grow">
              {project.name}
              <small>
                Suggested:{' '}
                {similarTo ? `named like ${similarTo}` : `${Math.round(distance ?? 0)} m away`}
              </small>
            </span>
            <ActionButton label={`Link ${project.name}`} onPress={() => link(project.id)}>
              Link
            </ActionButton>
          </li>
        ))}
      </ul>
      <DialogButton text="Link a project" title={`Link a project to ${name}`}>
        {(close) => (
          <Form action="Link" onSubmit={(values) => link(textOf(values, 'project')).then(close)}>
            <ProjectPicker label="Project" />
            <p className="muted">Every key that is limited to this site will see it.</p>
          </Form>
        )}
      </DialogButton>
    </Card>
  );
}

function SiteButtons({ id, name }: { id: string; name: string }): ReactNode {
  const [renameSite] = useMutation(RenameSiteDocument);
  const [deleteSite] = useMutation(DeleteSiteDocument, {
    variables: { id },
    refetchQueries: [SiteLinksDocument],
  });
  const rename = async (values: FormData): Promise<unknown> =>
    accepted(
      (await renameSite({ variables: { id, name: textOf(values, 'name') } })).data?.renameSite,
    );
  const remove = async (): Promise<unknown> => accepted((await deleteSite()).data?.deleteSite);

  return (
    <div className="row tight">
      <DialogButton text="Rename" title={`Rename ${name}`} className="quiet">
        {(close) => (
          <Form action="Rename" onSubmit={(values) => rename(values).then(close)}>
            <Field label="Name">
              <input name="name" defaultValue={name} required />
            </Field>
          </Form>
        )}
      </DialogButton>
      <DialogButton text="Delete" title={`Delete ${name}`} className="quiet">
        {() => (
          <Form action="Delete the site" isDangerous onSubmit={remove}>
            <p>
              Its projects stay at their vendors. Keys that are limited to it lose sight of them.
            </p>
          </Form>
        )}
      </DialogButton>
    </div>
  );
}
