import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** A client that has just connected gets this long to send its request. */
const GRACE_MS = 500;
const CHECK_MS = 100;

/**
 * Returns a function that lets open requests finish, closes the server, and resolves to false if any was cut off.
 * Node's own close would also wait for connections that become idle later, or have sent only part of a request.
 */
export function prepareShutdown(app: FastifyInstance): (seconds: number) => Promise<boolean> {
  const { server } = app;
  const lastResponses = new Map<Socket, ServerResponse | undefined>();
  server.on('connection', (socket: Socket) => {
    lastResponses.set(socket, undefined);
    socket.once('close', () => lastResponses.delete(socket));
  });
  server.on('request', ({ socket }, response: ServerResponse) => lastResponses.set(socket, response));

  // Node counts a connection as idle once end() is called, and would close it while the client is still reading.
  server.closeIdleConnections = () => {
    for (const [socket, response] of lastResponses) if (response?.writableFinished) socket.destroy();
  };

  return async (seconds) => {
    const startedAt = performance.now();
    let isClean = true;
    const checks = setInterval(() => {
      const waited = performance.now() - startedAt;
      server.closeIdleConnections();
      for (const [socket, response] of lastResponses) {
        const isBusy = response !== undefined && !response.writableFinished;
        if (waited < (isBusy ? seconds * 1000 : Math.min(GRACE_MS, seconds * 1000))) continue;
        if (isBusy)
          app.log.warn(
            { url: response.req.url },
            'a response was cut short at shutdown; raise --shutdown-seconds to wait longer',
          );
        isClean &&= !isBusy;
        socket.destroy();
      }
    }, CHECK_MS);
    await app.close();
    clearInterval(checks);
    return isClean;
  };
}
