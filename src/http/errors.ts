import type { FastifyReply } from 'fastify';
import { DEVICE_CLASSES, type DeviceClass } from '../config/model.js';
import { ERRORS, messageOf, TrifoldError, type Fault } from '../errors.js';
import { errorPage } from '../output/error-page.js';
import { rootFrom } from '../render/catalog-list.js';
import type { Site } from '../render/site.js';
import { clientOf } from './client.js';
import { Query } from './query.js';
import { markNegotiated, sendContent } from './send.js';

export function faultOf(error: unknown): Fault {
  if (error instanceof TrifoldError) return error.fault;
  const { statusCode = 500 } = error as { statusCode?: number };
  return { code: statusCode < 500 ? 'bad-request' : 'internal-error', cause: messageOf(error) };
}

/** Logs the cause, and answers with a page in the client's own markup that does not show it. */
export function sendError(site: Site, error: unknown, reply: FastifyReply): FastifyReply {
  const { url, headers, log, params } = reply.request;
  const fault = faultOf(error);
  const { code, file, line, cause } = fault;
  const { status } = ERRORS[code];
  const unexpected = code === 'internal-error' ? error : undefined;
  log[status < 500 ? 'warn' : 'error']({ url, code, file, line, cause, err: unexpected }, messageOf(error));

  const forced = forcedDevice(url);
  const device = forced ?? clientOf(headers).device;
  const path = (params as Record<string, string | undefined> | null)?.['*'] ?? '';
  const home = rootFrom(path) + (forced ? `?profile=${forced}` : '');
  markNegotiated(reply.code(status), device);
  if (code === 'busy') reply.header('retry-after', '1');
  if (code === 'method-not-allowed') reply.header('allow', 'GET, HEAD');
  return sendContent(reply, errorPage(fault, site.profile(device), home));
}

function forcedDevice(url: string): DeviceClass | undefined {
  try {
    return new Query(url).choice('profile', DEVICE_CLASSES);
  } catch {
    // This parameter may be the very thing that is wrong.
    return undefined;
  }
}
