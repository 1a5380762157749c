import { startGateway } from '../support/gateway.js';
import { planners, serveSubgraphs, useTeam } from './team-subgraphs.js';

describe.each(planners)('an @interfaceObject (planner: %s)', (planner) => {
  const machines = [
    { __typename: 'Crane', id: 'c1', tonnes: 40, reach: 30 },
    { __typename: 'Digger', id: 'd1', tonnes: 8 },
  ];
  const byId = { __resolveReference: ({ id }: any) => machines.find((it) => it.id === id) };
  const team = useTeam(planner, {
    fleet: {
      sdl: `
        type Query { machines: [Machine], crane: Crane }
        interface Machine @key(fields: "id") { id: ID!, tonnes: Int }
        type Crane implements Machine @key(fields: "id") { id: ID!, tonnes: Int, reach: Int }
        type Digger implements Machine @key(fields: "id") { id: ID!, tonnes: Int }`,
      resolvers: {
        Query: { machines: () => machines, crane: () => machines[0] },
        Machine: byId,
        Crane: byId,
        Digger: byId,
      },
    },
    hire: {
      imports: '"@key" "@interfaceObject" { name: "@external", as: "@theirs" }',
      sdl: `
        type Query { hired: [Machine] }
        type Machine @key(fields: "id") @interfaceObject {
          id: ID!
          tonnes: Int @theirs
          haulage: Int @federation__requires(fields: "tonnes")
          depot: String
        }`,
      resolvers: {
        Query: { hired: () => [{ id: 'c1' }, { id: 'd1' }] },
        Machine: { haulage: ({ tonnes }: any) => tonnes * 10, depot: ({ id }: any) => `Bay ${id}` },
      },
    },
  });

  it.each([
    ['{ hired { tonnes } }', [{ tonnes: 40 }, { tonnes: 8 }]],
    ['{ hired { haulage } }', [{ haulage: 400 }, { haulage: 80 }]],
    ['{ machines { haulage } }', [{ haulage: 400 }, { haulage: 80 }]],
    ['{ crane { depot haulage } }', { depot: 'Bay c1', haulage: 400 }],
    ['{ hired { ... on Crane { id } } }', [{ id: 'c1' }, {}]],
    ['{ hired { ... on Crane { reach haulage } } }', [{ reach: 30, haulage: 400 }, {}]],
    [
      '{ hired { __typename ... on Digger { id depot } } }',
      [{ __typename: 'Crane' }, { __typename: 'Digger', id: 'd1', depot: 'Bay d1' }],
    ],
  ])('answers %s', async (query, expected) => {
    expect(Object.values(await team.gateway.data(query))).toEqual([expected]);
  });

  it('names the outage when the subgraph that knows the types is down', async () => {
    team.down.add('fleet');
    const { data, errors } = await team.gateway.query('{ hired { depot } }');
    expect(data).toEqual({ hired: [null, null] });
    expect(errors!.map(({ path, extensions }) => `${path} ${extensions.code}`)).toEqual([
      'hired,0 SOURCE_UNAVAILABLE',
      'hired,1 SOURCE_UNAVAILABLE',
    ]);
  });
});

describe.each(planners)('@provides on an interface (planner: %s)', (planner) => {
  const crew = [
    { __typename: 'Mason', id: 'm1', badge: 'red' },
    { __typename: 'Welder', id: 'w1', badge: 'blue', ticket: 7 },
  ];
  const shift = { __typename: 'DayShift', id: 's1', crew };
  const interfaces = `
    interface Shift { id: ID!, crew: [Worker] }
    interface Worker { id: ID!, badge: String }`;
  const team = useTeam(planner, {
    clock: {
      sdl: `
        type Query { shift: Shift @shareable }
        interface Shift { id: ID! }
        type DayShift implements Shift @key(fields: "id") { id: ID! }`,
      resolvers: { Query: { shift: () => shift } },
    },
    gate: {
      sdl: `${interfaces}
        type Query { shift: Shift @shareable @provides(fields: "crew { id badge }") }
        type DayShift implements Shift { id: ID! @shareable, crew: [Worker] @external }
        type Mason implements Worker { id: ID! @external, badge: String @external }
        type Welder implements Worker { id: ID! @external, badge: String @external }`,
      resolvers: { Query: { shift: () => shift } },
    },
    staff: {
      sdl: `${interfaces}
        type DayShift implements Shift @key(fields: "id") { id: ID!, crew: [Worker] @shareable }
        type Mason implements Worker @key(fields: "id") { id: ID!, badge: String @shareable }
        type Welder implements Worker @key(fields: "id") {
          id: ID!
          badge: String @shareable
          ticket: Int
        }`,
      resolvers: {
        DayShift: { __resolveReference: () => shift },
        Welder: { __resolveReference: () => crew[1] },
      },
    },
  });

  it('takes the provided fields from that subgraph alone', async () => {
    expect(await team.gateway.data('{ shift { id crew { badge } } }')).toEqual({
      shift: { id: 's1', crew: [{ badge: 'red' }, { badge: 'blue' }] },
    });
    expect(team.asked).toEqual(['gate']);
  });

  it('asks their owner only for the rest', async () => {
    const data = await team.gateway.data('{ shift { crew { badge ... on Welder { ticket } } } }');
    expect(data.shift.crew).toEqual([{ badge: 'red' }, { badge: 'blue', ticket: 7 }]);
    expect(team.asked).toEqual(['gate', 'staff']);
  });

  it('answers when the field is selected twice', async () => {
    const data = await team.gateway.data('{ shift { crew { badge } } shift { id } }');
    expect(data.shift).toEqual({ id: 's1', crew: [{ badge: 'red' }, { badge: 'blue' }] });
  });
});

describe('@requires with a fragment on an interface', () => {
  const finishes = `
    interface Finish { label: String }
    interface Coating implements Finish { label: String, coats: Int }
    type Paint implements Finish & Coating @shareable { label: String, coats: Int, hue: String }
    type Tile implements Finish @shareable { label: String }`;
  const walls = [
    { __typename: 'Paint', label: 'matt', coats: 2, hue: 'ochre' },
    { __typename: 'Tile', label: 'slate' },
    { __typename: 'Lacquer', label: 'trial', coats: 5 },
  ];
  const rooms = {
    sdl: `${finishes}
      type Query { room: Room }
      type Lacquer implements Finish & Coating @inaccessible { label: String, coats: Int }
      type Room @key(fields: "id") { id: ID!, walls: [Finish] }`,
    resolvers: { Query: { room: () => ({ id: 'r1', walls }) } },
  };
  const quotes = {
    sdl: `${finishes}
      type Room @key(fields: "id") {
        id: ID!
        walls: [Finish] @external
        quote: String
          @requires(fields: "walls { label ... on Coating { coats ... on Paint { hue } } }")
      }`,
    resolvers: {
      Room: {
        quote: (room: any) =>
          room.walls
            .map((it: any) => [it.__typename, it.label, it.coats, it.hue].join('/'))
            .join(' '),
      },
    },
  };

  describe.each(planners)('(planner: %s)', (planner) => {
    const team = useTeam(planner, { rooms, quotes });

    it('sends the fields of every type that it fits, also of one that is hidden', async () => {
      expect(await team.gateway.data('{ room { quote } }')).toEqual({
        room: { quote: 'Paint/matt/2/ochre Tile/slate// Lacquer/trial/5/' },
      });
    });
  });

  it('does not compose when the field is out of reach all the same', async () => {
    const sdl = quotes.sdl.replace('@key(fields: "id")', '@key(fields: "id", resolvable: false)');
    const { subgraphs, close } = await serveSubgraphs({ rooms, quotes: { sdl } });
    await expect(startGateway({ config: { subgraphs } }).finally(close)).rejects.toThrow(
      /do not compose[^]*Room\.quote/,
    );
  });
});
