import { ServerResponse, type IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { pipeline } from 'node:stream';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { parseHeaderList } from '../../sources/origin/headers.js';
import type { OriginRequest } from '../../sources/origin/origin.js';
import { toPublicHeaders } from './public-headers.js';
import { relay } from './respond.js';
import type { ProxyContext } from '../http/context.js';

const handshakes = new WeakSet<object>();

/** Passes WebSocket handshakes to Fastify's router. It takes every upgrade, so do not use it on a host application. */
export function routeWebSockets(app: FastifyInstance): void {
  const open = new Set<Socket>();
  app.addHook('preClose', (done) => {
    for (const socket of open) socket.destroy();
    done();
  });
  app.server.on('upgrade', (request: IncomingMessage, socket: Socket, start: Buffer) => {
    socket.unshift(start);
    if (request.method !== 'GET' || !parseHeaderList(request.headers.upgrade).includes('websocket')) {
      // This is another protocol, such as h2c. Node has not read the body, so replay the request without its Upgrade.
      const lines = request.rawHeaders.flatMap((name, at, all) =>
        at % 2 || /^(upgrade|http2-settings)$/i.test(name) ? [] : `${name}: ${all[at + 1] ?? ''}`,
      );
      socket.unshift(
        formatHead(`${request.method ?? ''} ${request.url ?? ''} HTTP/${request.httpVersion}`, lines),
      );
      app.server.emit('connection', socket);
      return;
    }
    handshakes.add(request);
    open.add(socket.on('error', () => undefined).once('close', () => open.delete(socket)));
    const response = new ServerResponse(request);
    response.shouldKeepAlive = false;
    try {
      response.assignSocket(socket);
    } catch {
      // The response to an earlier request on this socket is still being written.
      socket.destroy();
      return;
    }
    socket.on('drain', () => response.emit('drain'));
    app.routing(
      request,
      response.once('finish', () => {
        socket.destroySoon();
      }),
    );
  });
}

export function isWebSocket(request: object): boolean {
  return handshakes.has(request);
}

/** Pipes the client's and the origin's sockets together. If the origin refuses the upgrade, its response is relayed. */
export async function tunnel(
  context: ProxyContext,
  reply: FastifyReply,
  request: OriginRequest,
): Promise<FastifyReply> {
  const response = await context.upstream.origin.upgrade(request, 'websocket');
  const originSocket = response.body;
  if (!(originSocket instanceof Socket)) return relay(context, reply, response);
  const { socket } = reply.request.raw;
  const headers = {
    ...toPublicHeaders(response.headers, reply.request.host, context.site.mount),
    connection: 'Upgrade',
    upgrade: 'websocket',
  };
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => `${name}: ${value}`),
  );
  socket.setTimeout(0).write(formatHead('HTTP/1.1 101 Switching Protocols', lines));

  pipeline(socket, originSocket, socket, () => originSocket.destroy());
  return reply.hijack();
}

function formatHead(firstLine: string, headers: string[]): Buffer {
  return Buffer.from([firstLine, ...headers, '', ''].join('\r\n'), 'latin1');
}
