import type { ApolloClient } from '@apollo/client';
import { CreateUploadDocument, DeleteUploadDocument } from '../generated/operations.js';
import { accepted, errorsInBody, problemOf } from '../graph/problems.js';
import type { Picked, Source } from './picked.js';

interface Transfer {
  signal: AbortSignal;
  onSent(bytes: number): void;
}

/** Sends a file to the gateway, and returns its id. An error names the file. */
export async function upload(
  client: ApolloClient,
  { path, size, source }: Picked,
  transfer: Transfer,
): Promise<string> {
  const { file, unzip } = source as Source;
  const variables = { name: path.replace(/\p{Cc}/gu, '_'), size };
  let id: string | undefined;
  try {
    transfer.signal.throwIfAborted();
    const { data } = await client.mutate({ mutation: CreateUploadDocument, variables });
    const payload = accepted(data?.createUpload);
    id = payload.file?.id as string;
    await put(payload.uploadUrl as string, unzip ? await unzip() : file, transfer);
    return id;
  } catch (error) {
    // An announced upload counts against the key's storage. If this fails too, it expires in a day.
    if (id) client.mutate({ mutation: DeleteUploadDocument, variables: { id } }).catch(() => null);
    throw new Error(`${path} was not uploaded. ${problemOf(error).message}`, { cause: error });
  }
}

/** Uses XMLHttpRequest, since fetch does not report upload progress. */
function put(url: string, bytes: Blob, { signal, onSent }: Transfer): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    signal.addEventListener('abort', () => request.abort());
    request.upload.onprogress = ({ loaded }) => onSent(loaded);
    request.onloadend = () => {
      if (request.status >= 200 && request.status < 300) return resolve();
      const reason = errorsInBody(request.responseText)[0]?.message ?? 'The connection was lost.';
      return reject(new Error(reason));
    };
    request.open('PUT', url);
    request.send(bytes);
  });
}
