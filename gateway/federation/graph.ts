import { type DocumentNode, getOperationAST, type GraphQLSchema, OperationTypeNode } from 'graphql';
import type { Logger } from 'pino';
import { ApiError, messageOf } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';
import { Admission, type AdmissionServices } from '../limits/admission.js';
import type { FieldCost } from '../limits/cost.js';
import { DocumentLimits } from '../limits/document-limits.js';
import { Subscriptions } from '../limits/subscriptions.js';
import { checkVariableDepth, coerceVariables } from '../limits/variables.js';
import type { Engine, Operation } from './engine.js';
import { type GraphObserver, observed } from './graph-observer.js';
import { concealing } from './inaccessible.js';
import type { SubgraphClient } from './local-subgraph.js';
import { PlanningEngine } from './planning-engine.js';
import { mapStream, publicError, type Result, type Variables } from './results.js';
import { publicSchemaOf, type Supergraph } from './supergraph.js';

/** Holds a validated document, as any of the transports hands it over. */
export interface GraphRequest {
  source: string;
  document: DocumentNode;
  operationName?: string | null;
  variables?: Variables | null;
  context: Context;
}

export interface GraphParts {
  services: AdmissionServices;
  supergraph: Supergraph;
  clients: ReadonlyMap<string, SubgraphClient>;
  planner: 'auto' | 'javascript';
  fieldCost: FieldCost;
}

/**
 * Runs operations on the composed graph, or on a subgraph served alone. HTTP, WebSocket and SSE
 * requests all pass through it.
 */
export class Graph {
  readonly documentLimits: DocumentLimits;
  readonly admission: Admission;
  private readonly subscriptions: Subscriptions;

  constructor(
    readonly supergraph: Supergraph,
    readonly schema: GraphQLSchema,
    private readonly engine: Engine,
    { services, fieldCost }: Pick<GraphParts, 'services' | 'fieldCost'>,
    readonly observer: GraphObserver = {},
  ) {
    const { limits } = services.settings;
    this.documentLimits = new DocumentLimits(limits);
    this.admission = new Admission(services, schema, fieldCost);
    this.subscriptions = new Subscriptions(limits.subscriptions);
  }

  static async open(parts: GraphParts): Promise<Graph> {
    const schema = publicSchemaOf(parts.supergraph);
    const observer: GraphObserver = {};
    const engine = concealing(
      await engineOf(parts, schema, observer),
      parts.supergraph.supergraphSdl,
    );
    return new Graph(parts.supergraph, schema, engine, parts, observer);
  }

  /** Runs a query or a mutation. It never throws: any error is in the result. */
  execute(request: GraphRequest): Promise<Result> {
    const definition = getOperationAST(request.document, request.operationName) ?? null;
    const run = (): Promise<Result> => this.run(request);
    return this.observer.aroundOperation?.(definition, request.context, run) ?? run();
  }

  private async run(request: GraphRequest): Promise<Result> {
    try {
      const operation = this.operationOf(request);
      if (operation.definition.operation === OperationTypeNode.SUBSCRIPTION) {
        const advice = 'use a WebSocket, or send "Accept: text/event-stream"';
        throw new ApiError('BAD_USER_INPUT', `A subscription needs a stream: ${advice}.`);
      }
      return await this.admission.run(operation, () => this.engine.execute(operation));
    } catch (error) {
      return { errors: [publicError(error, request.context)] };
    }
  }

  async subscribe(request: GraphRequest): Promise<AsyncIterable<Result> | Result> {
    try {
      const operation = this.operationOf(request);
      const meter = await this.admission.subscribe(operation);
      this.subscriptions.reserve(request.context);
      const events = await this.engine.subscribe(operation);
      if (!(Symbol.asyncIterator in events)) return events;
      this.observer.onSubscribed?.(request.context);
      const counted = mapStream(meter(events), async (event) => {
        this.observer.onEvent?.();
        return event;
      });
      return this.subscriptions.supervise(counted, request.context);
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
    if (!definition)
      throw new ApiError('BAD_USER_INPUT', '"operationName" must name an operation.');
    checkVariableDepth(variables ?? {}, context.platform.settings.limits);
    const declared = definition.variableDefinitions ?? [];
    const coerced = coerceVariables(this.schema, declared, variables ?? {});
    return { source, document, definition, variables: coerced, context };
  }
}

async function engineOf(
  { services, supergraph, clients, planner }: GraphParts,
  schema: GraphQLSchema,
  observer: GraphObserver,
): Promise<Engine> {
  const clientOf = (name: string): SubgraphClient => {
    const client = clients.get(name.toLowerCase());
    if (!client) throw new Error(`The supergraph names "${name}", which is no subgraph.`);
    return observed(client, name.toLowerCase(), observer);
  };
  const Native = planner === 'auto' ? await loadPlanner(services.log) : undefined;
  const { supergraphSdl } = supergraph;
  if (Native) return new PlanningEngine(schema, supergraphSdl, new Native(supergraphSdl), clientOf);
  const { StitchingEngine } = await import('./stitching-engine.js');
  return new StitchingEngine(supergraphSdl, clientOf);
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
