// Writes one line for each request, when its response has ended.
import type { ServerResponse } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { AskReader } from './read-ask.js';

/** Logs a line with these fields. A failed request's line is written by `logError`, with its cause. */
type WriteLine = (fields: object) => void;

const lines = new WeakMap<FastifyRequest, WriteLine>();

/** Call this when a request arrives. */
export function logWhenDone(asks: AskReader, reply: FastifyReply): void {
  const { request, raw } = reply;
  const { method, url, headers, ip: address } = request;
  const startedAt = performance.now();
  const countBytes = watchBodySize(raw);
  lines.set(request, (fields) => {
    request.log.info(fields, 'request');
  });
  raw.once('close', () => {
    lines.get(request)?.({
      method,
      url,
      // 499 is nginx's status for a client that left before the response began.
      status: raw.headersSent ? raw.statusCode : 499,
      bytes: method === 'HEAD' ? 0 : countBytes(),
      ms: Math.round(10 * (performance.now() - startedAt)) / 10,
      address,
      device: reply.getHeader('x-trifold-profile') ?? asks.readClient(headers).device,
      userAgent: headers['user-agent'],
      referrer: headers.referer,
    });
    lines.delete(request);
  });
}

/** Writes a line about a request. If the request is going to get a line in the access log, the two become one. */
export function writeRequestLine(request: FastifyRequest, write: WriteLine): void {
  if (lines.has(request)) lines.set(request, write);
  else write({ url: request.url });
}

/** Returns a function that gives the bytes of the body so far. A streamed body has no Content-Length to read. */
function watchBodySize(response: ServerResponse): () => number {
  let bytes = 0;
  for (const name of ['write', 'end'] as const) {
    const original = response[name].bind(response) as (...args: unknown[]) => never;
    response[name] = (...args: unknown[]): never => {
      const [chunk] = args;
      if (typeof chunk === 'string' || chunk instanceof Uint8Array) bytes += Buffer.byteLength(chunk);
      return original(...args);
    };
  }
  return () => bytes;
}
