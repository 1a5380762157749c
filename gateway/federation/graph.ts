import {
  type DocumentNode,
  getOperationAST,
  getVariableValues,
  type GraphQLError,
  type GraphQLSchema,
  OperationTypeNode,
} from 'graphql';
import type { Logger } from 'pino';
import { Fault, messageOf } from '../../platform/errors.js';
import type { Context } from '../../platform/graph/index.js';
import type { Engine, Operation } from './engine.js';
import type { SubgraphClient } from './local-subgraph.js';
import { PlanningEngine } from './planning-engine.js';
import { publicError, type Result, type Variables } from './results.js';
import { publicSchemaOf, type Supergraph } from './supergraph.js';

/** A document that has passed validation, as any of the transports hands it over. */
export interface GraphRequest {
  source: string;
  document: DocumentNode;
  operationName?: string | null;
  variables?: Variables | null;
  context: Context;
}

export type PlannerChoice = 'auto' | 'javascript';

/** The composed graph, which HTTP, WebSocket and SSE all run their operations through. */
export class Graph {
  private constructor(
    readonly supergraph: Supergraph,
    readonly schema: GraphQLSchema,
    private readonly engine: Engine,
  ) {}

  static async open(
    supergraph: Supergraph,
    clients: ReadonlyMap<string, SubgraphClient>,
    planner: PlannerChoice,
    log: Logger,
  ): Promise<Graph> {
    const schema = publicSchemaOf(supergraph);
    const clientOf = (name: string): SubgraphClient => {
      const client = clients.get(name.toLowerCase());
      if (!client) throw new Error(`The supergraph names "${name}", which is no subgraph.`);
      return client;
    };
    const native = planner === 'auto' ? await loadPlanner(log) : undefined;
    if (native) {
      const engine = new PlanningEngine(schema, new native(supergraph.supergraphSdl), clientOf);
      return new Graph(supergraph, schema, engine);
    }
    const { StitchingEngine } = await import('./stitching-engine.js');
    return new Graph(supergraph, schema, new StitchingEngine(supergraph.supergraphSdl, clientOf));
  }

  /** Never throws: whatever goes wrong is in the result. */
  async execute(request: GraphRequest): Promise<Result> {
    try {
      const operation = this.operationOf(request);
      if (operation.definition.operation === OperationTypeNode.SUBSCRIPTION) {
        const advice = 'use a WebSocket, or send "Accept: text/event-stream"';
        throw new Fault('BAD_USER_INPUT', `A subscription needs a stream: ${advice}.`);
      }
      return await this.engine.execute(operation);
    } catch (error) {
      return { errors: [publicError(error, request.context)] };
    }
  }

  async subscribe(request: GraphRequest): Promise<AsyncIterable<Result> | Result> {
    try {
      const events = await this.engine.subscribe(this.operationOf(request));
      return Symbol.asyncIterator in events ? endingInErrors(events, request.context) : events;
    } catch (error) {
      return { errors: [publicError(error, request.context)] };
    }
  }

  private operationOf({
    source,
    document,
    operationName,
    variables,
    context,
  }: GraphRequest): Operation {
    const definition = getOperationAST(document, operationName);
    if (!definition) throw new Fault('BAD_USER_INPUT', '"operationName" must name an operation.');
    const declared = definition.variableDefinitions ?? [];
    const { coerced, errors } = getVariableValues(this.schema, declared, variables ?? {}, {
      maxErrors: 10,
    });
    if (errors) throw new Fault('BAD_USER_INPUT', errors.map(briefly).join(' '));
    return { source, document, definition, variables: coerced, context };
  }
}

/** The message quotes the value, which may be a whole file. */
function briefly({ message }: GraphQLError): string {
  return message.length <= 400 ? message : `${message.slice(0, 200)} … ${message.slice(-200)}`;
}

/** A stream that fails says why in one last result, and then ends. */
function endingInErrors(
  events: AsyncIterable<Result>,
  context: Context,
): AsyncIterableIterator<Result> {
  const iterator = events[Symbol.asyncIterator]();
  let isOver = false;
  const end = async (): Promise<IteratorResult<Result>> => {
    isOver = true;
    await iterator.return?.();
    return { done: true, value: undefined };
  };
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    return: end,
    async next() {
      try {
        return await (isOver ? end() : iterator.next());
      } catch (error) {
        await end();
        return { done: false, value: { errors: [publicError(error, context)] } };
      }
    },
  };
}

type Planner = typeof import('@graphql-hive/router-query-planner').QueryPlanner;

async function loadPlanner(log: Logger): Promise<Planner | undefined> {
  try {
    return (await import('@graphql-hive/router-query-planner')).QueryPlanner;
  } catch (error) {
    log.warn({ reason: messageOf(error) }, 'no native query planner; using the slower one');
    return undefined;
  }
}
