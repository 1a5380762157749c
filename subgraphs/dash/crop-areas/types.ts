import 'reflect-metadata';
import { Field, ID, Int, ObjectType } from 'type-graphql';
import { DashRecord } from '../record.js';

@ObjectType({ description: 'A rectangle in pixels, measured from the top left.' })
export class DashRectangle {
  @Field(() => Int, { description: 'Its left edge.' })
  x!: number;

  @Field(() => Int, { description: 'Its top edge.' })
  y!: number;

  @Field(() => Int, { description: 'How wide it is.' })
  width!: number;

  @Field(() => Int, { description: 'How high it is.' })
  height!: number;
}

@ObjectType({ description: 'Where a preset should crop one asset.' })
export class DashCropArea extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  cropAreaId!: string;

  @Field(() => ID, { description: 'The asset.' })
  assetId!: string;

  @Field(() => ID, { description: 'The preset.' })
  presetId!: string;

  @Field(() => DashRectangle, { description: 'What to keep.' })
  cropParameters!: DashRectangle;

  /** Dash leaves the preview out of lists. */
  preview?: string | null;
}
