import { messageOf } from '../../../platform/errors/errors.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';
import { withComments } from '../annotations/client.js';
import type { CintooApi } from '../api.js';
import type { ProjectPath } from '../routes.js';
import type { WorkzoneTree } from '../workzones/tree.js';
import { type Annotation, isPublic, issueListing } from './listing.js';
import { People } from './people.js';
import { issuesOf } from './project-issues.js';

/** Brings the index up to date after a write to Cintoo. */
export class IssueIndexer {
  constructor(
    private readonly api: CintooApi,
    private readonly tools: Pick<SourceTools, 'index' | 'log'>,
  ) {}

  /** Indexes an annotation with the comments that it holds, or removes it if it is not public. */
  async put(
    project: ProjectPath,
    annotation: Annotation,
    people = new People(this.api),
  ): Promise<void> {
    const { index } = this.tools;
    if (!isPublic(annotation)) return index.remove('Issue', annotation.id);
    const names = await people.namesFor(project, [annotation]);
    await index.put(issueListing(project, annotation, names));
  }

  /** Reads an annotation again, since no write answers with its comments. */
  refresh(project: ProjectPath, id: string): Promise<void> {
    const read = this.api.annotations.get(project, id, withComments);
    return this.orLag(read.then((annotation) => this.put(project, annotation)));
  }

  /** Indexes what a write answered with. A note that it made private goes without another call. */
  follow(project: ProjectPath, saved: Annotation): Promise<void> {
    return isPublic(saved) ? this.refresh(project, saved.id) : this.put(project, saved);
  }

  async putAll(project: ProjectPath, zones: WorkzoneTree): Promise<void> {
    const { api, tools } = this;
    const source = { api, index: tools.index, people: new People(api) };
    const found = await issuesOf(source, project, zones);
    await tools.index.put(...found.filter((each) => each.type === 'Issue'));
  }

  /** The write has succeeded, so a failed read is logged rather than thrown. */
  private orLag(update: Promise<void>): Promise<void> {
    return update.catch((error: unknown) => {
      const reason = messageOf(error);
      this.tools.log.warn({ reason }, 'the index lags behind a change until the next sync');
    });
  }
}
