import type { FastifyReply } from 'fastify';
import {
  checkOptions,
  contentOfValue,
  describeType,
  parametersOf,
  type Params,
} from '../../library/arguments.js';
import { badArgument, TrifoldError } from '../../engine/errors.js';
import { tooLarge } from '../../sources/files/site-files.js';
import { handle } from '../handle.js';
import { bytesSource } from '../../sources/source.js';
import { MEGABYTE } from '../../engine/units.js';
import { toDownload } from '../../sources/origin/copy.js';
import type { Context } from './context.js';
import { sendError } from './errors.js';
import { sendAnswer } from './send-answer.js';
import { markNegotiated, sendContent } from './send.js';

export interface SendXmlOptions {
  /** A file in stylesheets/, to use instead of the one that a rule or the document names. */
  stylesheet?: string;
  /** Values for the stylesheet's parameters. */
  params?: Params;
}

declare module 'fastify' {
  interface FastifyReply {
    /** Responds as if the XML were a document of the site. */
    sendXml(xml: string | Uint8Array, options?: SendXmlOptions): FastifyReply;
  }
}

const NO_STORE = 'private, no-store';

/**
 * Creates `reply.sendXml`. `root` is the site's URL path. A rendering error gets our error page, and any other error
 * goes to the host application's error handler.
 */
export function createSendXml(context: Context, root: string): FastifyReply['sendXml'] {
  return function sendXml(this: FastifyReply, xml, options = {}) {
    respond(context, root, this, xml, options).catch((error: unknown) => {
      const isRenderError = error instanceof TrifoldError && error.fault.code !== 'bad-argument';
      return isRenderError ? sendError(context, error, this, { home: root }) : this.send(error);
    });
    return this;
  };
}

async function respond(
  context: Context,
  root: string,
  reply: FastifyReply,
  xml: unknown,
  options: SendXmlOptions,
): Promise<FastifyReply> {
  const { site, asks } = context;
  const { request } = reply;
  const content = contentOfValue(xml);
  if (!content) throw badArgument(`sendXml needs a string or bytes, not ${describeType(xml)}`);
  checkOptions(options, ['stylesheet', 'params']);
  const { stylesheet } = options;
  if (stylesheet !== undefined && typeof stylesheet !== 'string')
    throw badArgument(`stylesheet must be a file's name, not ${describeType(stylesheet)}`);
  const parameters = { Root: root, ...parametersOf(options.params) };
  // Give the XML a path in the web root, so that its DTD and xml-stylesheet URLs resolve to the site's files.
  const path = `route${(request.routeOptions.url ?? '').replace(/\W+/g, '-')}.xml`;
  if (content.bytes.length > site.limits.maxDocumentMb * MEGABYTE) throw tooLarge(path, site.limits);

  const isGet = request.method === 'GET' || request.method === 'HEAD';
  const source = bytesSource(path, toDownload(new Uint8Array(content.bytes), content.charset), true);
  const overrides = { hasNoAddress: !isGet, stylesheet, parameters, url: request.url };
  const answer = await handle(site, { ...asks.read(request), overrides }, source);
  if (answer.kind !== 'page' || (isGet && reply.statusCode === 200))
    return sendAnswer(context, reply, answer, NO_STORE);
  // Keep the status that the application set. `sendPage` could replace it with a 304.
  markNegotiated(reply, answer.negotiation);
  return sendContent(reply, answer.page, NO_STORE);
}
