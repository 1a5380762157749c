import type { ApolloClient } from '@apollo/client';
import { CreateUploadDocument } from '../generated/operations.js';
import { accepted, errorsInBody } from '../graph/problems.js';

/**
 * Pairs a file with its path within what was dropped, since a model may refer to it by that path.
 */
export interface Picked {
  path: string;
  file: File;
}

/** Sends a file to the gateway, and returns its id. */
export async function upload(
  client: ApolloClient,
  { path, file }: Picked,
  onSent: (bytes: number) => void,
): Promise<string> {
  const variables = { name: path, size: file.size };
  const { data } = await client.mutate({ mutation: CreateUploadDocument, variables });
  const payload = accepted(data?.createUpload);
  await put(payload.uploadUrl as string, file, onSent);
  return payload.file?.id as string;
}

/** Uses XMLHttpRequest, since fetch does not report upload progress. */
function put(url: string, file: File, onSent: (bytes: number) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded }) => onSent(loaded);
    request.onloadend = () => {
      if (request.status >= 200 && request.status < 300) return resolve();
      const reason = errorsInBody(request.responseText)[0]?.message ?? 'The connection was lost.';
      return reject(new Error(`${file.name} was not uploaded. ${reason}`));
    };
    request.open('PUT', url);
    request.send(file);
  });
}
