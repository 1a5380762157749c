import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { loggedBody, type LoggedRequest, type RequestLog } from './request-log.js';
import type { Fault, Switches } from './switches.js';

/** Logs every request and applies the switches, ahead of any hook that a vendor adds. */
export function installFaults(app: FastifyInstance, switches: Switches, log: RequestLog): void {
  const arrivals = new WeakMap<FastifyRequest, { entry: LoggedRequest; bytes: Buffer }>();

  app.addHook('onRequest', async (request, reply) => {
    // The body is read here, so that the log also has the body of a request that is rejected.
    const bytes = await buffer(request.raw);
    const entry: LoggedRequest = {
      method: request.method,
      path: request.url.split('?')[0],
      query: { ...(request.query as LoggedRequest['query']) },
      headers: request.headers,
      body: loggedBody(bytes, request.headers['content-type']),
      bodySize: bytes.length,
    };
    log.add(entry);
    arrivals.set(request, { entry, bytes });
    reply.raw.once('finish', () => (entry.status = reply.raw.statusCode));
    for (const fault of switches.take('before', entry)) await apply(fault, entry, reply, null);
  });

  app.addHook('preParsing', async (request) =>
    Readable.from([arrivals.get(request)?.bytes ?? Buffer.alloc(0)], { objectMode: false }),
  );

  // This hook takes a callback, because `done` must not be called once a fault has taken the
  // socket.
  app.addHook('onSend', (request, reply, payload, done) => {
    const entry = arrivals.get(request)?.entry;
    const faults = entry ? switches.take('after', entry) : [];
    if (!entry || faults.length === 0) return done(null, payload);
    const applyAll = async () => {
      for (const fault of faults) payload = await apply(fault, entry, reply, payload);
      if (!reply.sent) done(null, payload);
    };
    applyAll().catch(done);
  });
}

/** Returns the payload to send, unless the fault has taken over the reply. */
async function apply(
  fault: Fault,
  entry: LoggedRequest,
  reply: FastifyReply,
  payload: unknown,
): Promise<unknown> {
  switch (fault.kind) {
    case 'wait':
      await fault.until(entry);
      return payload;
    case 'reshape':
      return typeof payload === 'string' && String(reply.getHeader('content-type')).includes('json')
        ? JSON.stringify(fault.change(JSON.parse(payload)))
        : payload;
    case 'answer':
      return reply.hijack().raw.writeHead(fault.status, fault.headers).end(fault.body);
    case 'reset':
      return reply.hijack().raw.destroy();
    case 'cut':
      return sendHalf(reply, payload);
  }
}

async function sendHalf(reply: FastifyReply, payload: unknown): Promise<void> {
  const bytes =
    payload instanceof Readable ? await buffer(payload) : Buffer.from((payload ?? '') as string);
  const { raw } = reply.hijack();
  for (const [name, value] of Object.entries(reply.getHeaders())) {
    if (value !== undefined) raw.setHeader(name, value);
  }
  raw.writeHead(reply.statusCode, { 'content-length': Math.max(bytes.length, 1) });
  raw.write(bytes.subarray(0, Math.floor(bytes.length / 2)), () => raw.destroy());
}
