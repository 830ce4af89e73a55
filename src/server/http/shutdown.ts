import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { acceptBacklog } from '../cluster/backlog.js';

const CHECK_MS = 50;
/** An idle connection stays open for this many checks, since its client may be sending a request at this moment. */
const GRACE_CHECKS = 10;

interface Connection {
  response?: ServerResponse;
  idleChecks: number;
}

/**
 * Returns a function that lets open requests finish, closes the server, and resolves to false if any was cut off.
 * Node's own close would also wait for connections that become idle later, or have sent only part of a request.
 */
export function prepareShutdown(app: FastifyInstance): (seconds: number) => Promise<boolean> {
  const { server } = app;
  const connections = new Map<Socket, Connection>();
  let isStopping = false;
  server.on('connection', (socket: Socket) => {
    connections.set(socket, { idleChecks: 0 });
    socket.once('close', () => connections.delete(socket));
  });
  server.prependListener('request', ({ socket }, response: ServerResponse) => {
    if (isStopping) response.shouldKeepAlive = false;
    const connection = connections.get(socket);
    if (connection) connection.response = response;
  });
  // Node would close an idle connection at once, even while its client still reads the last response.
  server.closeIdleConnections = () => undefined;

  return async (seconds) => {
    const deadline = performance.now() + 1000 * seconds;
    let isClean = true;
    isStopping = true;
    // Fastify waits for the connections only if it listens itself. With several processes, the supervisor listens.
    if (server.listening) await acceptBacklog(server);
    const closed = server.listening ? app.close() : undefined;
    while (connections.size) {
      await sleep(CHECK_MS);
      for (const [socket, connection] of connections) {
        const { response } = connection;
        const isBusy = response !== undefined && !response.writableFinished;
        connection.idleChecks = isBusy ? 0 : connection.idleChecks + 1;
        if (connection.idleChecks < GRACE_CHECKS && performance.now() < deadline) continue;
        if (isBusy)
          app.log.warn(
            { url: response.req.url },
            'a response was cut short at shutdown; raise --shutdown-seconds to wait longer',
          );
        isClean &&= !isBusy;
        socket.destroy();
      }
    }
    await (closed ?? app.close());
    return isClean;
  };
}
