import { Field, ID, InputType, ObjectType, registerEnumType } from 'type-graphql';
import {
  connectionOf,
  described,
  SourceInput,
  SourceJobInput,
} from '../../../platform/graph/index.js';
import { usernameOption } from '../query.js';
import type { ShapesparkSession } from '../session.js';

export enum ShapesparkImportState {
  IMPORTING = 'IMPORTING',
  REIMPORTING = 'REIMPORTING',
  READY = 'READY',
  NEVER_IMPORTED = 'NEVER_IMPORTED',
}

registerEnumType(ShapesparkImportState, {
  name: 'ShapesparkImportState',
  description: "Where a scene's import stands. A running one shows only if its user `hasToken`.",
  valuesConfig: described({
    IMPORTING: 'Its first import is running.',
    REIMPORTING: 'Another import is running, and its URLs still show the version before.',
    READY: 'It can be viewed. A re-import that failed also ends here, with the old version.',
    NEVER_IMPORTED: 'Its first import failed, or was never started.',
  }),
});

const picture = 'It is public, and null without `assetsUrl`.';

@ObjectType({ description: 'A hosted walkthrough.' })
export class ShapesparkScene {
  @Field(() => String, { description: "Unique among its user's scenes." })
  name!: string;

  @Field(() => String, { description: 'The name of the user that owns it.' })
  username!: string;

  @Field(() => ShapesparkImportState, { description: 'Where its import stands.' })
  importState!: ShapesparkImportState;

  @Field(() => String, { nullable: true, description: 'The viewer, once an import has succeeded.' })
  sceneUrl?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'Where its pictures are served from. Null unless its user `hasToken`.',
  })
  assetsUrl?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'While an import runs: a page for a browser, which goes on to the scene.',
  })
  watchUrl?: string | null;

  @Field(() => String, { nullable: true, description: `A JPEG of 320 × 180. ${picture}` })
  thumbnailUrl!: string | null;

  @Field(() => String, { nullable: true, description: `A JPEG of 1920 × 1080. ${picture}` })
  coverUrl!: string | null;

  @Field(() => String, { nullable: true, description: `An icon. ${picture}` })
  faviconUrl!: string | null;

  session!: ShapesparkSession;
}

export const ShapesparkSceneConnection = connectionOf('ShapesparkScene', () => ShapesparkScene);

@ObjectType({ description: 'Where an equirectangular JPEG is, if the import asked for it.' })
export class ShapesparkPanorama {
  @Field(() => String, { description: 'Its public address beside the viewer.' })
  url!: string;

  @Field(() => String, { nullable: true, description: `Its address among the assets. ${picture}` })
  assetUrl!: string | null;
}

@InputType({ description: 'The scene to delete.' })
export class ShapesparkDeleteSceneInput extends SourceInput {
  @Field(() => String, usernameOption)
  username?: string | null;

  @Field(() => String, { description: "The scene's name." })
  name!: string;
}

@InputType({ description: 'An archive that is ready for Shapespark, and the scene to make of it.' })
export class ShapesparkImportSceneInput extends SourceJobInput {
  @Field(() => String, usernameOption)
  username?: string | null;

  @Field(() => String, {
    description: 'Of a-z, 0-9, `_` and `-`. A scene that already has this name is replaced.',
  })
  name!: string;

  @Field(() => ID, { description: 'Any zip in the graph, with a model, extras.json and textures.' })
  fileId!: string;
}
