import { Field, ObjectType } from 'type-graphql';

@ObjectType({ description: 'A hosted walkthrough.' })
export class ShapesparkScene {
  @Field(() => String, { description: "Unique among its user's scenes." })
  name!: string;

  @Field(() => String, { nullable: true, description: 'The viewer, once an import has succeeded.' })
  sceneUrl?: string | null;

  @Field(() => String, { nullable: true, description: 'Where its pictures are served from.' })
  assetsUrl?: string | null;

  @Field(() => String, { nullable: true, description: 'A page that follows a running import.' })
  watchUrl?: string | null;
}
