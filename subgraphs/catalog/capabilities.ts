import { Ctx, FieldResolver, registerEnumType, Resolver, Root } from 'type-graphql';
import { UserError } from '../../platform/errors/errors.js';
import { type Context, described } from '../../platform/graph/index.js';
import type { ProjectItem } from '../../platform/index/items.js';
import type { SourceStatus } from '../../platform/index/source-status.js';
import type { VendorAdapter } from '../../platform/vendor/adapter.js';
import type { Source as LiveSource } from '../../platform/vendor/sources.js';
import { Project } from './projects/project.js';
import { Source } from './sources/source.js';

enum Capability {
  CREATE_PROJECT = 'CREATE_PROJECT',
  RECEIVE_FILE = 'RECEIVE_FILE',
  ADD_VERSION = 'ADD_VERSION',
  RENAME_ASSET = 'RENAME_ASSET',
  MOVE_ASSET = 'MOVE_ASSET',
  DELETE_ASSET = 'DELETE_ASSET',
  PUBLISH_SCENE = 'PUBLISH_SCENE',
  EXPORT_SCENE = 'EXPORT_SCENE',
  WRITE_ISSUES = 'WRITE_ISSUES',
}
registerEnumType(Capability, {
  name: 'Capability',
  description:
    "Something that a vendor lets the unified mutations do. The caller's scopes also apply.",
  valuesConfig: described({
    CREATE_PROJECT: '`createProject`. Only a source has it.',
    RECEIVE_FILE: '`copyFile` into it.',
    ADD_VERSION: '`copyFile` as a new version of an asset.',
    RENAME_ASSET: '`renameAsset`.',
    MOVE_ASSET: '`moveAsset`.',
    DELETE_ASSET: '`deleteAsset`.',
    PUBLISH_SCENE: '`publishScene` to it.',
    EXPORT_SCENE: '`exportScene` of its scenes.',
    WRITE_ISSUES: '`createIssue` in it, and `updateIssue` and `addIssueComment` on its issues.',
  }),
});

const members: Record<Capability, keyof VendorAdapter> = {
  CREATE_PROJECT: 'createProject',
  RECEIVE_FILE: 'putFile',
  ADD_VERSION: 'keepsVersions',
  RENAME_ASSET: 'renameAsset',
  MOVE_ASSET: 'moveAsset',
  DELETE_ASSET: 'deleteAsset',
  PUBLISH_SCENE: 'hostsScenes',
  EXPORT_SCENE: 'placements',
  WRITE_ISSUES: 'createIssue',
};

function capabilitiesOf({ adapter }: LiveSource): Capability[] {
  return Object.values(Capability).filter((capability) => adapter[members[capability]]);
}

/** `what` completes "has no way to". */
export function unsupported({ vendor }: LiveSource, what: string, field: string): UserError {
  return new UserError('NOT_SUPPORTED', `${vendor.title}'s API has no way to ${what}.`, [field]);
}

@Resolver(() => Source)
class SourceCapabilities {
  @FieldResolver(() => [Capability], { description: 'What the unified mutations can do there.' })
  capabilities(@Root() { name }: SourceStatus, @Ctx() { platform }: Context): Capability[] {
    return capabilitiesOf(platform.sources.get(name));
  }
}

@Resolver(() => Project)
class ProjectCapabilities {
  @FieldResolver(() => [Capability], {
    description:
      'What the unified mutations can do in it. A write that the vendor is known to refuse there, as in a read-only share, is left out.',
  })
  async capabilities(
    @Root() project: ProjectItem,
    @Ctx() { platform }: Context,
  ): Promise<Capability[]> {
    const source = platform.sources.get(project.source);
    const all = capabilitiesOf(source).filter((each) => each !== Capability.CREATE_PROJECT);
    const refusals = await Promise.all(
      all.map(async (each) =>
        // An export only reads.
        each === Capability.EXPORT_SCENE
          ? undefined
          : source.adapter.refusalIn?.(project, members[each]),
      ),
    );
    return all.filter((_, index) => !refusals[index]);
  }
}

export const capabilityResolvers = [SourceCapabilities, ProjectCapabilities];
