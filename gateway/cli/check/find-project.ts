import { ApiError, ConfigError } from '../../../platform/errors/errors.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { entriesOf } from '../../../platform/index/listings.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { printable } from '../printable.js';

interface Target {
  source: Source;
  project: ProjectItem;
}

/**
 * Finds the one project that has this name or id. It asks the vendors, since a check often comes
 * before the first sync.
 */
export async function findProject(sources: readonly Source[], wanted: string): Promise<Target> {
  const found: Target[] = [];
  const problems: string[] = [];
  for (const source of sources) {
    try {
      for await (const listing of source.adapter.list(new AbortController().signal)) {
        if (listing.type === 'Gap' && listing.of === 'Project') problems.push(listing.reason);
        if (listing.type !== 'Project') continue;
        const project = entriesOf(source.name, listing)[0].item as ProjectItem;
        const isId = project.id === wanted || project.externalId === wanted;
        if (isId || project.name.normalize() === wanted.normalize())
          found.push({ source, project });
        if (isId) break;
      }
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      problems.push(error.message);
    }
  }
  if (found.length === 1) return found[0];

  const choices = found.map(({ source, project }) => `${source.name} --write ${project.id}`);
  const message =
    found.length === 0
      ? [`No project has the name or id "${wanted}".`, ...problems].join(' ')
      : `Several projects are called "${wanted}". Check one of these: ${choices.join(', ')}.`;
  throw new ConfigError(printable(message));
}
