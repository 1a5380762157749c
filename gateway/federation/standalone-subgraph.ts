import {
  type GraphQLScalarType,
  type GraphQLSchema,
  isUnionType,
  print,
  printSchema,
  separateOperations,
  valueFromASTUntyped,
} from 'graphql';
import type { Subgraph } from '../../platform/graph/index.js';
import type { AdmissionServices } from '../limits/admission.js';
import { fieldCostsOf } from '../limits/field-costs.js';
import type { Engine, Operation } from './engine.js';
import { Graph } from './graph.js';
import { LocalSubgraph } from './local-subgraph.js';
import { isData } from './results.js';
import { publicSchemaOf } from './supergraph.js';

/**
 * Serves one subgraph, with `_entities` and `_service`, behind the same checks as the composed
 * graph.
 */
export function graphOfSubgraph(services: AdmissionServices, subgraph: Subgraph): Graph {
  // The schema is printed and rebuilt, so that coercing a variable leaves it in the form that the
  // subgraph expects.
  const supergraph = { supergraphSdl: '', publicSdl: printSchema(subgraph.schema) };
  const schema = publicSchemaOf(supergraph);
  checkRepresentations(schema);

  const client = new LocalSubgraph(subgraph);
  const engine: Engine = {
    execute: (each) => client.execute(textOf(each), each.variables, each.context),
    subscribe: (each) => client.subscribe(textOf(each), each.variables, each.context),
  };
  const fieldCost = fieldCostsOf([subgraph]);
  return new Graph(supergraph, schema, engine, { services, fieldCost });
}

function textOf({ source, document, definition }: Operation): string {
  if (document.definitions.length === 1) return source;
  return print(separateOperations(document)[definition.name?.value ?? '']);
}

/**
 * Validates entity representations, since the federation library accepts any value and then fails
 * on a wrong one.
 */
function checkRepresentations(schema: GraphQLSchema): void {
  const entity = schema.getType('_Entity');
  if (!isUnionType(entity)) return;
  const names: unknown[] = entity.getTypes().map(({ name }) => name);
  const parseValue = (value: unknown): unknown => {
    if (isData(value) && names.includes(value.__typename) && typeof value.id === 'string') {
      return value;
    }
    throw new TypeError(`Expected an "id", and a "__typename" among ${names.join(', ')}.`);
  };
  const any = schema.getType('_Any') as GraphQLScalarType;
  any.parseValue = parseValue;
  any.parseLiteral = (node, variables) => parseValue(valueFromASTUntyped(node, variables));
}
