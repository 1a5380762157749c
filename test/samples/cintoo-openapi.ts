import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';

const document = JSON.parse(
  readFileSync('../shared/vendors/cintoo/openapi-2-extract.json', 'utf8'),
);

/**
 * In OpenAPI 3.0 `nullable` beside `allOf` or `enum` is meant to admit null, but a JSON Schema
 * validator would still hold null against those keywords.
 */
function spellOutNullable(node: any): any {
  if (Array.isArray(node)) return node.map(spellOutNullable);
  if (typeof node !== 'object' || node === null) return node;
  const { nullable, ...rest } = node;
  const copy = Object.fromEntries(Object.entries(rest).map(([k, v]) => [k, spellOutNullable(v)]));
  return nullable ? { if: { type: 'null' }, else: copy } : copy;
}

const { paths, components } = spellOutNullable(document);
const ajv = new Ajv({ strict: false, allErrors: true });
addFormats(ajv);

/** Matches the requests of an operation such as `GET /api/2/accounts/{account}`. */
export function patternOf(name: string) {
  return new RegExp(`^${name.replace(/\{\w+\}/g, '[^/]+')}$`);
}

/** Every operation of Cintoo's OpenAPI document. */
export const operations = Object.entries<any>(paths).flatMap(([path, methods]) =>
  Object.entries<any>(methods).map(([method, spec]) => ({
    name: `${method.toUpperCase()} ${path}`,
    pattern: patternOf(`${method.toUpperCase()} ${path}`),
    spec,
  })),
);

/** Finds the operation that a request belongs to. `url` may be whole or only a path and query. */
export function findOperation(method: string, url: string) {
  const line = `${method.toUpperCase()} ${parseUrl(url).pathname}`;
  const found = operations.find(({ pattern }) => pattern.test(line));
  if (!found) throw new Error(`Cintoo's OpenAPI document has no operation for ${line}.`);
  return found;
}

function parseUrl(url: string) {
  return new URL(url, 'http://localhost');
}

const validators = new WeakMap<object, ReturnType<Ajv['compile']>>();

function schemaFaults(label: string, schema: object, value: unknown): string[] {
  const validate = validators.get(schema) ?? ajv.compile({ ...schema, components });
  validators.set(schema, validate);
  if (validate(value)) return [];
  return validate.errors!.map((error) => `${label}${error.instancePath} ${error.message}`);
}

function bodyFaults(holder: any, body: unknown): string[] {
  const schema = holder?.content?.['application/json']?.schema;
  if (schema) return schemaFaults('body', schema, body);
  return body === undefined ? [] : ['there is a body where none is described'];
}

function readParameter(text: string, schema: any): unknown {
  if (schema.type === 'array') return text.split(',');
  return /^(true|false|-?\d+)$/.test(text) && schema.type !== 'string' ? JSON.parse(text) : text;
}

/** Lists the ways in which a request's query and parsed JSON body break the document. */
export function requestFaults(request: { method: string; url: string; body?: unknown }): string[] {
  const { spec } = findOperation(request.method, request.url);
  const query = parseUrl(request.url).searchParams;
  const queryFaults = [...query].flatMap(([name, text]) => {
    const parameter = spec.parameters?.find((p: any) => p.in === 'query' && p.name === name);
    if (!parameter) return [`query ${name} is not described`];
    if (query.getAll(name).length > 1) return [`query ${name} is repeated`];
    return schemaFaults(`query ${name}`, parameter.schema, readParameter(text, parameter.schema));
  });
  return [...queryFaults, ...bodyFaults(spec.requestBody, request.body)];
}

/** Lists the ways in which a reply's status and parsed JSON body break the document. */
export function replyFaults(
  request: { method: string; url: string },
  reply: { status: number; body?: unknown },
): string[] {
  const { responses } = findOperation(request.method, request.url).spec;
  const response = responses[reply.status] ?? responses[`${Math.floor(reply.status / 100)}XX`];
  if (!response) return [`status ${reply.status} is not described`];
  const shared = response.$ref && components.responses[response.$ref.split('/').pop()];
  return bodyFaults(shared ?? response, reply.body);
}
