import { getIntrospectionQuery } from 'graphql';
import type { Answer } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';
import { planners, useTeam } from './team-subgraphs.js';

const permits = [
  { __typename: 'Permit', id: 'p1', stage: 'GRANTED', dossier: 'D-1' },
  { __typename: 'Permit', id: 'p2', stage: 'EMBARGOED', dossier: 'D-2' },
];
const waiver = { __typename: 'Waiver', id: 'w1' };
const fail = (message: string) => () => Promise.reject(new Error(message));

const office = {
  sdl: `
    type Query {
      permits: [Permit]
      papers: [Paper]
      filings: [Filing]
      sealed: Permit
      refusal(note: String, urgent: Boolean @inaccessible, terms: Terms): String
    }
    type Subscription { permitMoved: Permit }
    input Terms { days: Int, backdated: Boolean @inaccessible }
    enum Stage { FILED GRANTED EMBARGOED @inaccessible }
    interface Paper { id: ID! }
    union Filing = Permit | Waiver
    type Waiver implements Paper @inaccessible { id: ID! }
    type Permit implements Paper @key(fields: "id") {
      id: ID!
      stage: Stage
      firmStage: Stage!
      history: [[Stage]]
      firmHistory: [Stage!]
      dossier: String @inaccessible
    }`,
  resolvers: {
    Query: {
      permits: () => permits,
      papers: () => [permits[0], waiver],
      filings: () => [waiver, permits[0]],
      sealed: () => ({ ...permits[0], dossier: fail('The dossier D-9 is sealed.') }),
      refusal: fail('A Waiver is EMBARGOED. See Permit.dossier, or Permit.stage.'),
    },
    Subscription: {
      permitMoved: {
        async *subscribe() {
          yield { permitMoved: permits[1] };
          yield { permitMoved: { stage: fail('It is EMBARGOED.') } };
        },
      },
    },
    Permit: {
      firmStage: ({ stage }: any) => stage,
      history: ({ stage }: any) => [['FILED', stage]],
      firmHistory: ({ stage }: any) => ['FILED', stage],
    },
  },
};

const fees = {
  sdl: `
    enum Stage { FILED GRANTED EMBARGOED }
    type Permit @key(fields: "id") {
      id: ID!
      stage: Stage @external
      dossier: String @external
      fee: Int @requires(fields: "stage dossier")
      nextStage: Stage
    }`,
  resolvers: {
    Permit: {
      fee: ({ stage, dossier }: any) => (dossier ? (stage === 'EMBARGOED' ? 900 : 100) : null),
      nextStage: () => 'EMBARGOED',
    },
  },
};

const UNKNOWN = 'SOURCE_BAD_RESPONSE A subgraph gave a value that is not in the schema.';
const faultsOf = ({ errors = [] }: Answer) =>
  errors.map(({ path, extensions, message }) => `${path?.join('.')} ${extensions.code} ${message}`);

describe.each(planners)('what is @inaccessible (planner: %s)', (planner) => {
  const team = useTeam(planner, { office, fees });

  it.each([
    ['a field', 'it: stage', [{ it: 'GRANTED' }, { it: null }], ['1.it']],
    ['a field that cannot be null', 'firmStage', [{ firmStage: 'GRANTED' }, null], ['1.firmStage']],
    [
      'a list of lists',
      'history',
      [{ history: [['FILED', 'GRANTED']] }, { history: [['FILED', null]] }],
      ['1.history.0.1'],
    ],
    [
      'a list that cannot hold null',
      'firmHistory',
      [{ firmHistory: ['FILED', 'GRANTED'] }, { firmHistory: null }],
      ['1.firmHistory.1'],
    ],
    [
      'a field of a subgraph that does not hide it',
      'nextStage',
      [{ nextStage: null }, { nextStage: null }],
      ['0.nextStage', '1.nextStage'],
    ],
  ])('is null, with an error, as an enum value in %s', async (_place, field, expected, paths) => {
    const answer = await team.gateway.query(`{ permits { ${field} } }`);
    expect(answer.data).toEqual({ permits: expected });
    expect(faultsOf(answer)).toEqual(paths.map((path) => `permits.${path} ${UNKNOWN}`));
  });

  it('is null as an object behind an interface or a union, whatever is asked of it', async () => {
    const answer = await team.gateway.query(
      '{ papers { id } named: papers { __typename } filings { __typename } }',
    );
    const permit = { __typename: 'Permit' };
    expect(answer.data).toEqual({
      papers: [{ id: 'p1' }, null],
      named: [permit, null],
      filings: [null, permit],
    });
    // Stitching drops such an object before the gateway can see it.
    const paths = planner === 'auto' ? ['papers.1', 'named.1', 'filings.0'] : [];
    expect(faultsOf(answer)).toEqual(paths.map((path) => `${path} ${UNKNOWN}`));
  });

  it('still reaches a subgraph that requires it', async () => {
    const { data } = await team.gateway.query('{ permits { stage fee } }');
    expect(data.permits).toEqual([
      { stage: 'GRANTED', fee: 100 },
      { stage: null, fee: 900 },
    ]);
  });

  it("is struck from a subgraph's messages", async () => {
    expect(faultsOf(await team.gateway.query('{ refusal }'))).toEqual([
      'refusal SOURCE_REFUSED A (hidden) is (hidden). See (hidden), or Permit.stage.',
    ]);
  });

  it('is neither named nor quoted when it fails as a required field', async () => {
    const answer = await team.gateway.query('{ sealed { id fee } }');
    expect(answer.data).toEqual({ sealed: { id: 'p1', fee: null } });
    // Stitching reports only the errors of fields that were asked for.
    const fault = 'sealed SOURCE_REFUSED A subgraph could not give a field on which others depend.';
    expect(faultsOf(answer)).toEqual(planner === 'auto' ? [fault] : []);
  });

  it.each(transports)('stays out of the events of a subscription over %s', async (transport) => {
    const query = 'subscription { permitMoved { stage } }';
    const events = await subscribe(team.gateway, transport, query).rest();
    expect(events.map(({ data }) => data.permitMoved)).toEqual([{ stage: null }, { stage: null }]);
    expect(events.flatMap(faultsOf)).toEqual([
      `permitMoved.stage ${UNKNOWN}`,
      'permitMoved.stage SOURCE_REFUSED It is (hidden).',
    ]);
  });

  it('is absent from introspection, and from what a mistake suggests', async () => {
    const schema = JSON.stringify(await team.gateway.data(getIntrospectionQuery()));
    expect(schema).toMatch(/"GRANTED"/);
    expect(schema).not.toMatch(/EMBARGOED|Waiver|dossier|urgent|backdated/);

    const { errors } = await team.gateway.query(
      '{ permits { dosier } papers { ... on Waver { id } } refusal(urgnt: true, terms: { backdate: true }) }',
    );
    expect(errors).toHaveLength(4);
    expect(JSON.stringify(errors)).not.toMatch(/Waiver|dossier|urgent|backdated/);
  });
});
