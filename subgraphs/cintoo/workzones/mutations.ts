import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import { type Context, Input, Requires } from '../../../platform/graph/index.js';
import { api1IdOf } from '../ids.js';
import { sessions } from '../session.js';
import {
  CintooCopyWorkzoneInput,
  CintooCreateWorkzoneInput,
  CintooStartConnectImportInput,
  newWorkzone,
  workzoneCopy,
} from './inputs.js';
import {
  CintooConnectImportPayload,
  CintooCopyWorkzonePayload,
  CintooWorkzonePayload,
} from './types.js';

@Resolver()
export class WorkzoneMutations {
  @Mutation(() => CintooWorkzonePayload, {
    nullable: true,
    description: 'Adds a work zone to a Cintoo project.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCreateWorkzone(
    @Input(() => CintooCreateWorkzoneInput) input: CintooCreateWorkzoneInput,
    @Ctx() context: Context,
  ): Promise<CintooWorkzonePayload> {
    const { parentId, ...fields } = checkInput(newWorkzone, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const parentWorkzoneId = await session.idOrRoot(parentId);
    const zone = await session.api.workzones.create(session.path, parentWorkzoneId, fields);
    await session.source.adapter.indexContents(session.path, (all) => all.scenesDownTo(zone.id));
    return { workzone: session.bind(zone) };
  }

  @Mutation(() => CintooCopyWorkzonePayload, {
    nullable: true,
    description:
      'Has Cintoo copy a work zone with its files and the zones below it, which it does in its own time.',
  })
  @Requires('VENDOR_WRITE')
  async cintooCopyWorkzone(
    @Input(() => CintooCopyWorkzoneInput) input: CintooCopyWorkzoneInput,
    @Ctx() context: Context,
  ): Promise<CintooCopyWorkzonePayload> {
    const copy = checkInput(workzoneCopy, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    // The source may be limited to one account, which Cintoo does not know.
    const destination = copy.toProjectId
      ? await session.root.findProject(copy.toProjectId)
      : undefined;
    if (destination === null) throw notFound('Cintoo project', ['toProjectId']);
    const toProjectId = destination?.path.projectId;
    await session.api.workzones.copy(session.path, { ...copy, toProjectId });
    return { isAccepted: true };
  }

  @Mutation(() => CintooConnectImportPayload, {
    nullable: true,
    description: 'Prepares an import of scans through Cintoo Connect. Its route is inferred.',
  })
  @Requires('VENDOR_WRITE')
  async cintooStartConnectImport(
    @Input(() => CintooStartConnectImportInput) input: CintooStartConnectImportInput,
    @Ctx() context: Context,
  ): Promise<CintooConnectImportPayload> {
    const session = await sessions.named(context, input.source).project(input.projectId);
    const [account, project, workzone] = await Promise.all([
      session.root.account(session.path.accountId),
      session.project(),
      session.idOrRoot(input.workzoneId).then((id) => session.workzones.find(id)),
    ]);
    if (!project || !workzone) throw notFound('Cintoo work zone', ['workzoneId']);
    return session.api.workzones.startImport({
      accountId: api1IdOf(account),
      projectId: api1IdOf(project),
      workzoneId: api1IdOf(workzone),
    });
  }
}
