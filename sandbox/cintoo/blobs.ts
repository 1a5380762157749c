import { z } from 'zod';
import type { Content } from '../kit/index.js';
import type { Api, ProjectCall } from './api.js';
import { notFound, parse } from './errors.js';
import type { Project } from './records.js';
import { blobKey } from './state.js';

const expiresIn = 3 * 3600;

/** Returns a link that needs the bearer token and redirects to storage. */
export function blobLink(origin: string, project: Project, blobName: string): string {
  const path = `accounts/${project.account.uuid}/projects/${project.uuid}`;
  return `${origin}/api/2/${path}/blobs/${encodeURIComponent(blobName)}`;
}

export function findBlob({ storage, project }: ProjectCall, blobName: string): Content {
  const content = storage.objects.get(blobKey(project, blobName));
  if (!content) throw notFound('blob', blobName);
  return content;
}

function sign(call: ProjectCall, blobName: string): string {
  findBlob(call, blobName);
  return call.storage.signDownload(blobKey(call.project, blobName), expiresIn);
}

export function addBlobs(api: Api): void {
  api.read('GET', '/blobs/:blob', (call) => {
    call.reply.header('location', sign(call, call.params.blob)).code(302);
  });

  api.read('POST', '/blobs', (call) => {
    const names = parse(z.array(z.string()), call.body);
    return { expiresIn, urls: Object.fromEntries(names.map((name) => [name, sign(call, name)])) };
  });
}
