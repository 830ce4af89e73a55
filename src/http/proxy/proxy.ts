import type { FastifyReply } from 'fastify';
import { TrifoldError } from '../../errors.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Context } from '../context.js';
import { forwarded, targetOf } from './forward.js';
import { ProxiedGet } from './get.js';
import { relay } from './respond.js';

/** Answers any request with the origin's response, or with a page made from it. */
export async function proxy(context: Context, upstream: Upstream, reply: FastifyReply): Promise<void> {
  const { site } = context;
  const { method, url } = reply.request;
  const target = targetOf(url, site.mount);
  if (target === undefined)
    throw new TrifoldError({ code: 'not-found', cause: 'The address is outside the base path' });

  const left = new AbortController();
  reply.raw.once('close', () => {
    if (!reply.raw.writableEnded) left.abort();
  });
  const request = forwarded(reply.request, target, site.mount, left.signal);
  if ((method === 'GET' || method === 'HEAD') && !request.body)
    return new ProxiedGet({ ...context, upstream }, reply, request).answer();

  const response = await upstream.origin.request(request);
  if (response.status < 400 && !/^(GET|HEAD|OPTIONS|PROPFIND|REPORT|SEARCH)$/.test(method))
    upstream.store.forget(request);
  return relay(reply, response, upstream.origin, site.mount);
}
