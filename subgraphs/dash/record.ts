import { Field, ID, ObjectType } from 'type-graphql';
import { DashSession } from './session.js';

@ObjectType({ description: "Something that the source's Dash user may do." })
export class DashPermittedAction {
  @Field(() => String, { description: 'What may be done, such as `VIEW_ASSET`.' })
  action!: string;

  @Field(() => String, { description: 'The kind of thing that it applies to, such as `ASSET`.' })
  resourceType!: string;

  @Field(() => ID, { nullable: true, description: 'Null when it covers everything of that kind.' })
  resourceId?: string | null;
}

/** What Dash serves in an envelope. */
@ObjectType()
export abstract class DashRecord {
  @Field(() => [DashPermittedAction], {
    description: "What the source's Dash user may do with it.",
  })
  permittedActions!: DashPermittedAction[];

  session!: DashSession;
}

/** A record as its wire schema gives it, before the envelope and the session are added. */
export type Bare<T> = Omit<T, keyof DashRecord>;

/** Dash's ids are not unique across types, so none is served as `id`, by which clients cache. */
export function idAs<Name extends string>(
  name: Name,
): <T extends { id: string }>(record: T) => Omit<T, 'id'> & Record<Name, string> {
  return ({ id, ...rest }) => Object.assign(rest, { [name]: id } as Record<Name, string>);
}
