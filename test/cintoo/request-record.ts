// Collects what the Cintoo tests send to the stand-in, so that the samples suite can check it
// against Cintoo's OpenAPI document. The record is a file with one JSON request on each line.
import { appendFileSync, readFileSync } from 'node:fs';
import type { LoggedRequest } from '../../sandbox/kit/request-log.js';

/** Appends to the file that `SITEGRAPH_TEST_CINTOO_RECORD` names, if it is set. */
export function recordRequests(requests: LoggedRequest[]) {
  const path = process.env.SITEGRAPH_TEST_CINTOO_RECORD;
  if (path) appendFileSync(path, requests.map((each) => `${JSON.stringify(each)}\n`).join(''));
}

export function readRequests(path: string): LoggedRequest[] {
  const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean);
  return lines.map((line) => JSON.parse(line));
}
