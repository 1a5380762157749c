import { createServer, type IncomingMessage, request } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { listenOnLoopback } from '../support/free-port.js';

/** Serves `target` under `prefix`, WebSockets included, and nothing outside it. */
export async function proxyUnder(prefix: string, target: () => string) {
  const address = () => ({ host: '127.0.0.1', port: Number(new URL(target()).port) });
  const pathOf = ({ url }: IncomingMessage) =>
    url!.startsWith(`${prefix}/`) ? url!.slice(prefix.length) : '/outside-the-prefix';
  const ignore = () => {};

  const server = createServer((incoming, outgoing) => {
    const { method, headers } = incoming;
    const onward = request({ ...address(), method, headers, path: pathOf(incoming) }, (answer) =>
      pipeline(answer, outgoing.writeHead(answer.statusCode!, answer.headers), ignore),
    );
    pipeline(incoming, onward.on('error', ignore), ignore);
  });
  server.on('upgrade', (incoming, socket) => {
    const lines = Object.entries(incoming.headers).map((header) => header.join(': '));
    const onward = connect(address());
    onward.write([`GET ${pathOf(incoming)} HTTP/1.1`, ...lines, '', ''].join('\r\n'));
    pipeline(socket, onward, socket, ignore);
  });
  const { url } = await listenOnLoopback(server);
  return {
    url: `${url}${prefix}`,
    close: () => server.close().closeAllConnections(),
  };
}
