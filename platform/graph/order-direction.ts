import { registerEnumType } from 'type-graphql';
import { described } from './described.js';

export enum OrderDirection {
  ASC = 'ASC',
  DESC = 'DESC',
}
registerEnumType(OrderDirection, {
  name: 'OrderDirection',
  description: 'Which way a list runs.',
  valuesConfig: described({ ASC: 'Least first.', DESC: 'Greatest first.' }),
});

export const directionOption = {
  nullable: true,
  defaultValue: OrderDirection.ASC,
  description: 'Which way.',
} as const;
