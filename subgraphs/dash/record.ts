import 'reflect-metadata';
import { Field, ID, ObjectType } from 'type-graphql';
import type { DashSession } from './session.js';

@ObjectType({ description: "Something that the source's Dash user may do." })
export class DashPermittedAction {
  @Field(() => String, { description: 'What may be done, such as `VIEW_ASSET`.' })
  action!: string;

  @Field(() => String, { description: 'The kind of thing that it applies to, such as `ASSET`.' })
  resourceType!: string;

  @Field(() => ID, { nullable: true, description: 'Null when it covers everything of that kind.' })
  resourceId?: string | null;
}

/** This is the base of what Dash serves in an envelope. */
@ObjectType()
export abstract class DashRecord {
  @Field(() => [DashPermittedAction], {
    description: "What the source's Dash user may do with it.",
  })
  permittedActions!: DashPermittedAction[];

  session!: DashSession;
}

/**
 * A wire schema gives a record in this form, before its envelope is read and it is bound to a
 * session.
 */
export type Bare<T> = Omit<T, keyof DashRecord>;

type Renamed<T, Names extends Record<string, string>> = {
  [Key in keyof T as Key extends keyof Names ? Names[Key] : Key]: T[Key];
};

/** Makes a wire schema's last step, which renames a record's fields from Dash's names to ours. */
export function renaming<const Names extends Record<string, string>>(
  names: Names,
): <T extends { [Key in keyof Names]?: unknown }>(record: T) => Renamed<T, Names> {
  return (record) => {
    const renamed: Record<string, unknown> = {};
    for (const key in record) renamed[names[key] ?? key] = record[key];
    return renamed as Renamed<typeof record, Names>;
  };
}
