import { extname } from 'node:path';
import type { FastifyReply } from 'fastify';
import { contentOf, sendContent, type Content } from '../kit/index.js';
import { fileAt, projectAt } from './access.js';
import type { Api, Call } from './api.js';
import { found, RexError } from './errors.js';
import { touch, type File, type Project } from './records.js';

/** Maps extensions to media types. */
type Accepted = Record<string, string | undefined>;

const office = 'application/vnd.openxmlformats-officedocument';
const openDocument = 'application/vnd.oasis.opendocument';

/** REX takes no glTF, OBJ or IFC: 3D content must be `.rex`. */
const contentTypes: Accepted = {
  '.rex': 'application/octet-stream',
  '.pdf': 'application/pdf',
  '.txt': 'text/plain',
  '.odt': `${openDocument}.text`,
  '.odp': `${openDocument}.presentation`,
  '.ods': `${openDocument}.spreadsheet`,
  '.docx': `${office}.wordprocessingml.document`,
  '.xlsx': `${office}.spreadsheetml.sheet`,
  '.pptx': `${office}.presentationml.presentation`,
  '.doc': 'application/msword',
  '.xls': 'application/vnd.ms-excel',
  '.ppt': 'application/vnd.ms-powerpoint',
  '.aac': 'audio/aac',
  '.aacp': 'audio/aacp',
  '.flac': 'audio/flac',
  '.mp3': 'audio/mpeg',
  '.wav': 'audio/wav',
  '.ogg': 'audio/ogg',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
};

const thumbnailTypes: Accepted = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
};

/** Reads the part named `file`, whose type comes from its file name and not from its header. */
async function receive({ state, request, body }: Call, accepted: Accepted): Promise<Content> {
  const contentType = request.headers['content-type'] ?? '';
  if (!contentType.startsWith('multipart/form-data') || !Buffer.isBuffer(body)) {
    throw new RexError(400, 'Current request is not a multipart request');
  }
  const form = await new Response(body, { headers: { 'content-type': contentType } })
    .formData()
    .catch(() => Promise.reject(new RexError(400, 'Failed to parse multipart request')));
  const part = form.get('file');
  if (!part || typeof part === 'string') {
    throw new RexError(400, "Required request part 'file' is not present");
  }
  if (part.size > state.largestUpload) throw new RexError(413, 'Maximum upload size exceeded');
  const mediaType = accepted[extname(part.name).toLowerCase()];
  if (!mediaType) throw new RexError(400, `The format of ${part.name} is not supported`);
  return contentOf(part.name, mediaType, new Uint8Array(await part.arrayBuffer()));
}

function send({ reply }: Call, content: Content): Promise<FastifyReply> {
  const plain = content.name.replace(/[^ -~]|["\\]/g, '_');
  const exact = encodeURIComponent(content.name).replaceAll("'", '%27');
  const extended = plain === content.name ? '' : `; filename*=UTF-8''${exact}`;
  reply.header('content-disposition', `attachment; filename="${plain}"${extended}`);
  return sendContent(reply, content);
}

async function setThumbnail(call: Call, holder: Project | File): Promise<void> {
  holder.thumbnail = await receive(call, thumbnailTypes);
  touch(holder, call.user.userId);
}

export function addContents(api: Api): void {
  api.route('POST', '/projectFiles/:id/file', async (call) => {
    const file = fileAt(call, 'write');
    Object.assign(file, { content: await receive(call, contentTypes), size: undefined });
    touch(file, call.user.userId);
  });

  api.route('GET', '/projectFiles/:id/file', (call) => send(call, found(fileAt(call).content)));

  api.route('POST', '/projectFiles/:id/thumbnail', (call) =>
    setThumbnail(call, fileAt(call, 'write')),
  );

  api.route('GET', '/projectFiles/:id/thumbnail', (call) =>
    send(call, found(fileAt(call).thumbnail)),
  );

  api.route('POST', '/projects/:id/thumbnail', (call) =>
    setThumbnail(call, projectAt(call, 'write')),
  );

  api.route('GET', '/projects/:id/thumbnail', (call) =>
    send(call, found(projectAt(call).thumbnail)),
  );
}
