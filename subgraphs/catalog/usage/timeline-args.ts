import { ArgsType, Field, registerEnumType } from 'type-graphql';
import { DateTime, described } from '../../../platform/graph/index.js';
import { Period, type Timeline } from '../../../platform/history/periods.js';

registerEnumType(Period, {
  name: 'Period',
  description: 'A span of the calendar, in UTC.',
  valuesConfig: described({
    DAY: 'From midnight.',
    WEEK: 'From Monday.',
    MONTH: 'From the first of the month.',
  }),
});

@ArgsType()
export class TimelineArgs implements Timeline {
  @Field(() => Period, { description: 'The span of each entry.' })
  period!: Period;

  @Field(() => DateTime, {
    nullable: true,
    description: 'Begins with the period that holds this time; by default, with the oldest kept.',
  })
  from?: string | null;

  @Field(() => DateTime, {
    nullable: true,
    description: 'Ends with the last period that begins before this time.',
  })
  to?: string | null;
}
